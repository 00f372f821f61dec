"""KnowledgeNet with only a few facts for each relation, or with none."""

from ..setup import Setup
from .ablation import run_tasks
from .knowledgenet import load_task
from .tasks import with_few_facts


def run(setup: Setup) -> dict[str, float]:
    return run_tasks([with_few_facts(load_task(setup), setup.option("facts", 3))], setup)
