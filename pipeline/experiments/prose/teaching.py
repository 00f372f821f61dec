"""Start from three facts a relation, and let a simulated teacher answer the review queue."""

import json
import logging
import random
import shutil
from collections import defaultdict
from collections.abc import Callable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from pyoxigraph import Literal

from ....kb.iris import RDFS
from ....kb.store import Store
from ....kb.store.lessons.applying import apply_lessons
from ....kb.store.snapshots import load_snapshot
from ....kb.values import name_key
from ....parsers.interface import Prior
from ...knowledge.why import Belief
from ...reading.read import read
from ...review.evaluation.evaluate import WEAKEST_MEASURED
from ...review.queue import QueueQuestion, next_questions
from ...training.parsers import CombinedModel
from ...training.train import train
from ...training.upgrade import usable_model
from ..setup import Setup
from .knowledgenet import load_task
from .scoring import figures, judge_task
from .tasks import Task, facts_of, with_few_facts

_log = logging.getLogger(__name__)

_EVERY = 1_000_000
_FACT = ("subject", "relation", "object", "datatype")

Order = Callable[[list[QueueQuestion]], list[QueueQuestion]]


class SimulatedTeacher:
    """It accepts the facts of the whole knowledge base, and so rejects any true one that is missing there.

    A `careful` one passes over a question unless its text was labelled for that relation.
    """

    def __init__(self, task: Task, *, careful: bool = False) -> None:
        self._careful, self._texts, self._labelled_for = careful, task.training_texts_by_id, task.labelled_for
        names = defaultdict(set)
        for subject, predicate, name in task.statements:
            if predicate.value == RDFS + "label" and isinstance(name, Literal):
                names[subject].add(name.value)
        self._facts = {
            (name_key(one), predicate.value, name_key(other))
            for subject, predicate, object_ in facts_of(task)
            for one in names[subject]
            for other in ([object_.value] if isinstance(object_, Literal) else names[object_])
        }

    def answers(self, fact: Belief) -> bool:
        asked = ((self._texts.get(one.document), fact.relation) for one in fact.evidence)
        return not self._careful or not self._labelled_for.isdisjoint(asked)

    def accepts(self, fact: Belief) -> bool:
        """An entity may go by its name, or by its words in a sentence."""
        pairs = [(fact.subject_name, fact.object_name)]
        for one in fact.evidence:
            subject, object_ = (
                one.sentence[one.subject_start : one.subject_end],
                one.sentence[one.object_start : one.object_end],
            )
            pairs += [(subject, object_), (subject, fact.object_name), (fact.subject_name, object_)]
        return any((name_key(one), fact.relation, name_key(other)) in self._facts for one, other in pairs)


def run(setup: Setup) -> dict[str, float]:
    whole, shuffler = load_task(setup), random.Random(setup.seed)
    task, teacher = with_few_facts(whole, 3), SimulatedTeacher(whole, careful=setup.option("careful", False))
    answers, rounds = setup.option("answers", 300), setup.option("rounds", 3)

    def at_random(waiting: list[QueueQuestion]) -> list[QueueQuestion]:
        return shuffler.sample(waiting, len(waiting))

    curves = {}
    with TemporaryDirectory(prefix="kbread-") as folder, task.store() as start:
        corpus = Path(folder, "text.jsonl")
        rows = (json.dumps({"id": one.id, "text": one.text}) + "\n" for one in task.training_documents)
        corpus.write_text("".join(rows), encoding="utf-8")
        untaught = _train_and_test(task, corpus, start, setup.seed)
        for name, order in (("queue", list), ("random", at_random)):
            store, curves[name] = Store(shutil.copytree(start.folder, Path(folder, name))), {0: untaught}
            for given in _teach(store, corpus, teacher, order, answers, rounds):
                _log.info("Training after %d answers: %s", given, name)
                curves[name][given] = _train_and_test(task, corpus, store, setup.seed)
    with setup.plot("teaching") as axes:
        for name, curve in curves.items():
            axes.plot(
                list(curve), [one["best_f1"] for one in curve.values()], marker="o", label=f"{name} questions"
            )
        axes.set(xlabel="answers", ylabel="best F1", title="Teaching")
    last = {name: curve[max(curve)] for name, curve in curves.items()}
    results = last["queue"] | {f"random_{figure}": value for figure, value in last["random"].items()}
    return results | {
        f"{name}_best_f1_after_{given}": one["best_f1"]
        for name, curve in curves.items()
        for given, one in curve.items()
    }


def _teach(
    store: Store, corpus: Path, teacher: SimulatedTeacher, order: Order, answers: int, rounds: int
) -> Iterator[int]:
    """Yield the number of answers after each round. An answer is a verdict on one fact."""
    given = 0
    for done in range(1, rounds + 1):
        read(corpus, store=store.folder)
        count = answers * done // rounds - given
        waiting = order(next_questions(store, _EVERY)[0])
        facts = [fact for question in waiting for fact in question.facts if teacher.answers(fact)][:count]
        verdicts = [
            {"kind": "verdict", "accepted": teacher.accepts(fact)}
            | {part: getattr(fact, part) for part in _FACT}
            for fact in facts
        ]
        with store.writing() as db:
            apply_lessons(db, verdicts)
        given += len(facts)
        yield given


def _train_and_test(task: Task, corpus: Path, store: Store, seed: int) -> dict[str, float]:
    train(corpus, store=store.folder, seed=seed)
    reader = CombinedModel.load(usable_model(store)).reader(load_snapshot(store))
    readings = reader.read(task.test_documents, Prior(), WEAKEST_MEASURED).facts
    return figures([judge_task(task.test, readings)])
