"""Print the results of the stages."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from pathlib import Path
from textwrap import fill
from typing import TYPE_CHECKING

from .console import say, say_table
from .graph_reports import show_inference, show_resolution

if TYPE_CHECKING:
    from ..pipeline.knowledge.why import Belief, Evidence
    from ..pipeline.reading.result import ReadResult
    from ..pipeline.running.whole_run import RunResult
    from ..pipeline.training.train import Coverage, TrainResult

_LISTED_RELATIONS = 15
_SHOWN_WORDINGS = 2
_ENOUGH_FACTS = 10
_SHOWN_FILES = 20  # of one format
_SHOWN_WITHDRAWALS = 5


def show_training(result: "TrainResult", *, every_relation: bool = False) -> None:
    # A relation with few examples may still be read, by the ontology's own phrases.
    read = {relation for relation, quality in result.quality.items() if quality.facts >= _ENOUGH_FACTS}
    learned = [row for row in result.coverage if not row.too_few or row.relation in read]
    few = [row.label for row in result.coverage if row.too_few and row.relation not in read]
    say(f"Trained on {result.documents:,} documents (run {result.run}); relations learned: {len(learned):,}")
    shown = result.coverage if every_relation else learned[:_LISTED_RELATIONS]
    header = ("relation", "beliefs", "in the text", "matches", "examples", "est. precision", "main wordings")
    rows = [
        (row.label, row.beliefs, row.matched_beliefs, row.matches, row.examples, *_quality_cells(result, row))
        for row in shown
    ]
    table = [header, *rows]
    if not any(row.beliefs for row in shown):  # with no facts, the counts are all zero
        table = [(label, precision, wordings) for label, *_, precision, wordings in table]
    say_table(table if rows else [], "  ")
    most = None if every_relation else _LISTED_RELATIONS
    if result.bootstrapped:
        _show_bootstrapping(result, most)
    else:
        _show_labels("Too few examples to learn", few, most)
    _show_labels("The text does not state", result.unstated, most)
    if result.unstated:
        say("  Their readings stay candidates, unless you give `kbread read --trust RELATION`.")
    if not every_relation and max(len(learned), len(few)) > _LISTED_RELATIONS:
        say("  `kbread train --all-relations` lists them all.")
    if drift := result.drift:
        verdict = "adopted" if drift.passed else "not adopted, so imported beliefs alone were used"
        say(f"  The model that also learns from learned beliefs was {verdict}.")
        scores = f"{drift.with_learned:.3f} against {drift.imported_only:.3f}"
        say(f"  Average precision on {drift.held_out:,} held-out beliefs: {scores}")


def _show_bootstrapping(result: "TrainResult", most: int | None) -> None:
    say("  With so few facts, training started from the relations' names and phrases.")
    say("  The precisions are guesses: few facts have checked them. To teach it, run `kbread review`.")
    _show_labels("Too thin to trust", result.thin, most)
    if result.thin:
        say("  For each, add a phrase that your text uses to a table of relations, or facts that it states.")


def _quality_cells(result: "TrainResult", row: "Coverage") -> tuple[float | str, str]:
    quality = result.quality.get(row.relation)
    return (quality.precision, "; ".join(quality.wordings[:_SHOWN_WORDINGS])) if quality else ("", "")


def _show_labels(heading: str, labels: list[str], most: int | None) -> None:
    if named := labels[:most]:
        more = f" and {len(labels) - len(named):,} more" if len(labels) > len(named) else ""
        say(fill(f"{heading}: {', '.join(named)}{more}", 100, initial_indent="  ", subsequent_indent="    "))


def show_counts(funnel: Mapping[str, int], **groups: Mapping[str, int]) -> None:
    rows = [(count, name) for name, count in funnel.items()]
    rows += [
        (count, f"{group}: {reason}")
        for group, reasons in groups.items()
        for reason, count in reasons.items()
    ]
    say_table(rows, "  ")


def format_lines(formats: Mapping[str, str]) -> list[str]:
    """Name each format's files, or the first of them."""
    files = defaultdict(list)
    for file, format in formats.items():
        files[format].append(Path(file).name)
    return [
        f"as {format}: {', '.join(names[:_SHOWN_FILES])}"
        + (f" and {len(names) - _SHOWN_FILES:,} more" if len(names) > _SHOWN_FILES else "")
        for format, names in files.items()
    ]


def show_reading(result: "ReadResult") -> None:
    say(f"Read (run {result.run}); report: {result.report}")
    for line in format_lines(result.formats):
        say(f"  {line}")
    show_counts(result.funnel, rejected=result.rejections, skipped=result.skipped)
    for belief in result.withdrawn[:_SHOWN_WITHDRAWALS]:
        fact = f"{belief.subject_name} | {belief.relation_label} | {belief.object_name}"
        say(f"  Withdrawn: {fact}  ({belief.reason})")
    if result.replaced or len(result.withdrawn) > _SHOWN_WITHDRAWALS:
        say("  The report lists what was replaced or withdrawn.")
    if result.cause:
        say(f"  No new beliefs. The likeliest cause: {result.cause}")
    if result.estimated_precision is not None:
        say(f"  Estimated precision of the new beliefs: {result.estimated_precision:.2f}")


def show_belief(belief: "Belief", sentences: int, *, with_sources: bool = True, indent: str = "") -> None:
    notes = [
        f"{belief.confidence:.2f}",
        belief.status,
        belief.time,
        belief.reason,
        belief.source and f"from {belief.source[:60]}",
    ]
    shown = ", ".join(filter(None, notes if with_sources else notes[:1]))
    say(f"{indent}{belief.subject_name} | {belief.relation_label} | {belief.object_name}  ({shown})")
    for line in belief.explanation:
        say(f"{indent}    {line}")
    # A sentence may state a fact twice, and several documents may hold it.
    places: dict[str, dict[str, Evidence]] = defaultdict(dict)
    for evidence in belief.evidence:
        places[evidence.sentence].setdefault(evidence.place, evidence)
    for sentence, found in list(places.items())[:sentences]:
        say(f'{indent}    "{sentence}"')
        if with_sources:
            for place, evidence in list(found.items())[:sentences]:
                say(f"{indent}      {evidence.confidence:.2f}, run {evidence.run}, {place}")
            if len(found) > sentences:
                say(f"{indent}      and in {len(found) - sentences:,} more")
    if with_sources and len(places) > sentences:
        say(f"{indent}    and {len(places) - sentences:,} more")


def show_run(result: "RunResult", beliefs: int) -> None:
    for part in result.ingested:
        say(
            f"Ingested (run {part.run}): {part.rows}"
            if part.changed
            else "The knowledge files are unchanged."
        )
    if result.trained:
        show_training(result.trained)
    if result.read is None:
        say("The corpus is empty, so there is nothing to train on or read yet.")
    else:
        show_reading(result.read)
    if result.resolved:
        show_resolution(result.resolved, most=3)
    if result.inferred:
        show_inference(result.inferred)
    show_sample(result.sample, beliefs)


def show_sample(sample: "Iterable[Belief]", count: int) -> None:
    best = {belief.relation: belief for belief in reversed(list(sample))}
    if best:
        say("\nSome new beliefs")
    for belief in sorted(best.values(), key=lambda belief: -belief.confidence)[:count]:
        show_belief(belief, 1, with_sources=False)
