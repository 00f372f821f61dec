"""Find an experiment by its name and run it."""

import json
import logging
import pkgutil
from collections.abc import Mapping
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

from ...kb.errors import KbreadError
from ...kb.files import atomic_output
from ...kb.files.paths import StrPath
from .datasets.catalogue import DEFAULT_FOLDER
from .setup import Setup

_log = logging.getLogger(__name__)


class Experiment(NamedTuple):
    module: str
    summary: str
    settings: list[str]


def known_experiments() -> dict[str, Experiment]:
    folders = pkgutil.iter_modules([str(Path(__file__).parent)])
    subjects = [import_module(f".{found.name}", __package__) for found in folders if found.ispkg]
    subjects = [subject for subject in subjects if hasattr(subject, "EXPERIMENTS")]
    return {
        name: Experiment(f"{subject.__name__}.{module}", summary, settings.split())
        for subject in subjects
        for name, (module, summary, settings) in subject.EXPERIMENTS.items()
    }


def experiment(
    name: str,
    *,
    data: StrPath = DEFAULT_FOLDER,
    out: StrPath | None = None,
    seed: int = 0,
    options: Mapping[str, object] | None = None,
) -> dict[str, float]:
    """Run an experiment, and write its figures, predictions and plots to `out` (by default results/NAME)."""
    if name not in (known := known_experiments()):
        raise KbreadError(f"there is no experiment {name!r}", cure=f"Choose from: {', '.join(known)}.")
    if unknown := sorted(set(options or ()) - set(known[name].settings)):
        cure = f"Choose from: {', '.join(known[name].settings)}."
        raise KbreadError(f"{name} has no setting {unknown[0]!r}", cure=cure)
    setup = Setup(Path(data), Path(out or Path("results", name)), seed, options or {})
    # Opened first, so that a folder that cannot be written to is known before the work is done.
    with atomic_output(setup.out / "results.json") as draft:
        figures = import_module(known[name].module).run(setup)
        results = {
            key: value if isinstance(value, int) else round(float(value), 4) for key, value in figures.items()
        }
        draft.write_text(json.dumps(results, indent=1) + "\n", encoding="utf-8")
    if unused := sorted(set(setup.options) - setup.asked):
        _log.warning("This run of %s did not use the setting %s.", name, ", ".join(unused))
    return results
