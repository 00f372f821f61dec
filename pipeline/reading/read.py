"""Read a corpus into the store: evidence first, then the beliefs that follow from it."""

import hashlib
import logging
import os
import shutil
from collections import Counter, deque
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path

import pyarrow as pa
from duckdb import DuckDBPyConnection

from ...kb.bulk_work import USUAL_LIMIT, bound_memory, execute_on_batch
from ...kb.files import Tally
from ...kb.files.paths import StrPath
from ...kb.store import Store
from ...kb.store.promotion import mark_documents, promote_changes
from ...parsers.interface import Document, Prior, PriorName
from ..corpora.batching import batches
from ..corpora.corpus import CorpusSource
from ..corpora.corpus_file import printable
from ..corpora.rejects import keep_rejects, skipped_counts, warn_of_rejects
from ..knowledge.why import strongest
from ..stages import Stage, Timed
from ..training.model_files import saved_quality
from .causes import likeliest_cause
from .changes import Changes
from .ids import rename_documents
from .policy import WEAKEST_EVIDENCE, PolicyChange
from .report.run_report import report_path, write_report
from .result import ReadResult, RelationGain, ReplacedDocument, WithdrawnBelief
from .shards import SHARD_CHARACTERS, Job, ShardMapper, ShardResult, seldom_collecting
from .workers import local_mapper

_log = logging.getLogger(__name__)

_STAGES = ("documents", "sentences", "mentions", "parses", "evidence", "new beliefs")
_MOST_LISTED = 100_000  # of the replaced documents, and of the withdrawn beliefs; all are counted
_SAMPLE_SIZE = 600
_READINGS_AT_ONCE = 100_000
# A text that is in two files may be in two shards. The first fills its documents.
_ADD_READINGS = """
    INSERT INTO readings BY NAME
        SELECT DISTINCT batch.* EXCLUDE (sentence_end, subject_span, object_span, source)
                                REPLACE (taken.id AS document), document_key, getvariable('run') AS run
        FROM batch JOIN taken ON fingerprint = document::BIGINT ANTI JOIN filled USING (fingerprint)
        ORDER BY ALL;
    INSERT INTO filled SELECT DISTINCT document::BIGINT FROM batch
"""


@dataclass
class _Shards:
    files: list[Path] = field(default_factory=list)
    counts: Counter[str] = field(default_factory=Counter)
    failures: dict[str, str] = field(default_factory=dict)


def read(
    corpus: StrPath | Iterable[StrPath],
    *,
    store: StrPath = "kbread-store",
    prior: PriorName = "kb",
    type_bonus: float = Prior.type_bonus,
    belief_bonus: float = Prior.belief_bonus,
    threshold: float | None = None,
    workers: int = 1,
    format: str | None = None,
    encoding: str | None = None,
    columns: Mapping[str, str] | None = None,
    strict: bool = False,
    trust: str | Iterable[str] | None = None,
) -> ReadResult:
    """Add the evidence in new and changed documents, and promote beliefs: all of it, or on an error none.

    `threshold` sets, for good, the confidence that the store asks of a belief. `trust` sets, for good, the
    relations to believe although training found that the text does not state them; an empty list clears them.
    """
    text = CorpusSource.of(corpus, format, encoding, columns, strict)
    target, chosen, timed = Store(store), Prior(prior, type_bonus, belief_bonus), Timed()
    result = timed(
        "read", lambda: read_into(text, target, chosen, threshold, local_mapper(workers), timed, trust)
    )
    write_report(target, result, timed.seconds)
    return result


def read_into(
    corpus: CorpusSource,
    store: Store,
    prior: Prior,
    threshold: float | None,
    mapper: ShardMapper,
    stage: Stage,
    trust: str | Iterable[str] | None = None,
) -> ReadResult:
    policy = PolicyChange.checked(store, threshold, trust)
    store.require()
    tally, work = Tally(strict=corpus.strict), store.folder / "work"
    with store.held("read"):
        job = Job.of(store, prior, WEAKEST_EVIDENCE)
        with store.run("read") as run:
            changes = Changes(store, job, corpus, tally)
            work.mkdir(exist_ok=True)
            shards = _read_shards(changes.documents(work / "documents.parquet"), job, mapper, work)
            _log.info("Promoting beliefs")

            def commit() -> ReadResult:
                with store.writing() as db:
                    counts = _commit(db, run.id, job, changes, shards, work, policy, tally)
                    counts["skipped: unchanged files"] = len(corpus.files) - len(changes.files)
                    return _summarise(db, store, run.id, Counter({**shards.counts, **counts}), tally)

            result = stage("promote", commit)
            run.summary |= {
                "funnel": result.funnel,
                "skipped": result.skipped,
                "rejections": result.rejections,
            }
            shutil.rmtree(work)
    warn_of_rejects(tally)
    return result


def _read_shards(documents: Iterable[Document], job: Job, mapper: ShardMapper, work: Path) -> _Shards:
    """Keep each finished shard under a hash of its input, so that a run that was cut short resumes."""
    shards, unread = _Shards(), deque[Path]()

    def to_read() -> Iterator[list[Document]]:
        for shard in batches(documents, SHARD_CHARACTERS):
            name = hashlib.sha256(" ".join(document.id for document in shard).encode()).hexdigest()
            shards.files.append(file := work / f"{name}.parquet")
            if not _is_whole(file):
                unread.append(file)
                yield shard

    with seldom_collecting():
        for content in mapper(job, to_read()):
            unread.popleft().write_bytes(content)
    for file in shards.files:
        _, counts, failures = ShardResult.unpack(file.read_bytes())
        shards.counts += counts
        shards.failures |= failures
    return shards


def _is_whole(file: Path) -> bool:
    try:
        ShardResult.unpack(file.read_bytes())
    except (OSError, pa.ArrowException):
        return False
    return True


def _commit(
    db: DuckDBPyConnection,
    run: int,
    job: Job,
    changes: Changes,
    shards: _Shards,
    work: Path,
    policy: PolicyChange,
    tally: Tally,
) -> Counter[str]:
    from pyarrow import dataset

    bound_memory(db, USUAL_LIMIT)
    # PyArrow opens the files, since DuckDB would take a bracket in the store's path for a pattern.
    db.register("listed", dataset.dataset(work / "documents.parquet"))
    db.register("failed", _table(fingerprint=list(shards.failures), reason=list(shards.failures.values())))
    db.register(
        "opened",
        _table(path=list(map(_location, changes.files)), fingerprint=list(changes.files.values())),
    )
    db.register("faulty", _table(path=[_location(fault.file) for fault in tally.unread_files]))
    rename_documents(db, {_location(file): format for file, format in tally.formats.items()})
    db.execute("SET VARIABLE run = ?", [run])
    db.execute("SET VARIABLE model = ?", [job.model.name])
    db.execute(Path(__file__).with_name("commit.sql").read_text(encoding="utf-8"))
    _add_readings(db, shards.files)
    _follow_moved_files(db)
    db.execute("SELECT file, id, reason FROM unreadable ORDER BY position")
    for file, id_, reason in iter(db.fetchone, None):
        tally.reject(file, None, f"document {id_!r} {reason}")
    keep_rejects(db, tally, run)
    has_read = db.execute("FROM document_readings WHERE run = ? LIMIT 1", [run]).fetchall()
    if has_read:
        unstated = [relation for relation, quality in saved_quality(job.model).items() if quality.is_unstated]
        db.execute("INSERT INTO unstated_relations SELECT unnest(?::VARCHAR[]), ?", [unstated, run])
    policy.apply(db)
    mark_documents(db, "FROM document_readings WHERE run = ?", [run])
    promote_changes(db)
    db.execute(Path(__file__).with_name("outcome.sql").read_text(encoding="utf-8"))
    return Counter(dict(db.execute("FROM counts").fetchall()))


def _add_readings(db: DuckDBPyConnection, files: list[Path]) -> None:
    db.execute("CREATE TEMP TABLE filled (fingerprint BIGINT)")
    waiting: list[pa.Table] = []
    for file in files:
        waiting.append(ShardResult.unpack(file.read_bytes()).facts)
        if sum(map(len, waiting)) >= _READINGS_AT_ONCE or file is files[-1]:
            execute_on_batch(db, _ADD_READINGS, pa.concat_tables(waiting, promote_options="default"))
            waiting = []


def _follow_moved_files(db: DuckDBPyConnection) -> None:
    earlier = db.execute("SELECT DISTINCT old_file FROM met_elsewhere").fetchall()
    db.execute(
        """UPDATE document_readings AS old SET file = met.file, source = met.source FROM met_elsewhere AS met
           WHERE (old.id, old.run) = (met.id, met.run) AND old_file IN (SELECT unnest(?::VARCHAR[]))""",
        [[file for (file,) in earlier if not os.path.exists(file)]],  # noqa: PTH110 - it never raises
    )


def _location(file: StrPath) -> str:
    return printable(Path(file).resolve())


def _table(**columns: list[str]) -> pa.Table:
    return pa.table({name: pa.array(texts, pa.string()) for name, texts in columns.items()})


def _summarise(
    db: DuckDBPyConnection, store: Store, run: int, counts: Counter[str], tally: Tally
) -> ReadResult:
    rejections = db.execute(
        """SELECT coalesce(reason, 'already believed') AS cause, count(*) FROM open_facts
           SEMI JOIN (FROM evidence WHERE run = ?) USING (fact_key) ANTI JOIN gained_beliefs USING (fact_key)
           GROUP BY cause ORDER BY 2 DESC, 1""",
        [run],
    ).fetchall()
    skipped = skipped_counts(counts, tally)
    [(precision,)] = db.execute("SELECT round(avg(confidence), 4) FROM gained_beliefs").fetchall()
    gains = db.execute(
        """SELECT relation, label, count(*), round(avg(confidence), 4)
           FROM gained_beliefs JOIN relations ON id = relation GROUP BY ALL ORDER BY 3 DESC, 2, 1"""
    ).fetchall()
    funnel = {stage: counts[stage] for stage in _STAGES}
    replaced = db.execute(f"FROM replaced ORDER BY file, id LIMIT {_MOST_LISTED}").fetchall()
    withdrawn = db.execute(f"FROM withdrawn ORDER BY ALL LIMIT {_MOST_LISTED}").fetchall()
    losses = {name: counts[name] for name in ("documents replaced", "beliefs withdrawn")}
    return ReadResult(
        run,
        funnel | {name: count for name, count in losses.items() if count},
        skipped,
        dict(rejections),
        report_path(store, run),
        precision,
        tally.formats,
        tuple(ReplacedDocument(*row) for row in replaced),
        tuple(WithdrawnBelief(*row) for row in withdrawn),
        cause=None if funnel["new beliefs"] else likeliest_cause(funnel, skipped, tally, dict(rejections)),
        gains=tuple(RelationGain(*row) for row in gains),
        sample=tuple(strongest(db, "gained_beliefs", _SAMPLE_SIZE)) if gains else (),
    )
