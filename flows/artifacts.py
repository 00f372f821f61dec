"""Show a run's counts and new beliefs in Prefect."""

import re

from prefect.artifacts import create_table_artifact

from ..pipeline.running.whole_run import RunResult

_MARKDOWN = re.compile(r"[\\`*_\[\]<>|&!~:]")


def publish(result: RunResult) -> None:
    counts: list[tuple[str, str, float]] = [
        ("ingest", "rows loaded", sum(part.rows.loaded for part in result.ingested))
    ]
    if trained := result.trained:
        counts.append(("train", "documents", trained.documents))
        counts.append(("train", "examples", sum(row.examples for row in trained.coverage)))
        if trained.drift:
            counts.append(("train", "learned beliefs adopted", int(trained.adopted)))
    if read := result.read:
        for stage, by_name in (
            ("read", read.funnel),
            ("skipped", read.skipped),
            ("rejected", read.rejections),
        ):
            counts += [(stage, name, count) for name, count in by_name.items()]
    if resolved := result.resolved:
        counts += [
            ("resolve", kind, len(getattr(resolved, kind))) for kind in ("merged", "proposed", "blocked")
        ]
    if inferred := result.inferred:
        counts.append(("infer", "candidates", sum(relation.candidates for relation in inferred.relations)))
    create_table_artifact(
        [{"stage": stage, "what": name, "count": count} for stage, name, count in counts], "kbread-counts"
    )
    beliefs = [
        {
            "subject": _as_text(belief.subject_name),
            "relation": _as_text(belief.relation_label),
            "object": _as_text(belief.object_name),
            "confidence": round(belief.confidence, 3),
            "sentence": _as_text(belief.evidence[0].sentence),
        }
        for belief in result.sample
    ]
    if beliefs:
        create_table_artifact(beliefs, "kbread-new-beliefs", "The strongest new beliefs of each relation")


def _as_text(text: str) -> str:
    """Prefect renders a cell as Markdown."""
    return _MARKDOWN.sub(r"\\\g<0>", text)
