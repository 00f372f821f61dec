"""What an experiment is given: its data, its settings, and a folder for what it finds."""

import json
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from ...kb.errors import KbreadError
from ...kb.files import atomic_output
from .datasets.catalogue import bundled_datasets

Option = TypeVar("Option", bool, int, float, str)

_TRUTHS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


@dataclass(frozen=True)
class Setup:
    data: Path
    out: Path
    seed: int = 0
    options: Mapping[str, object] = field(default_factory=dict)
    asked: set[str] = field(default_factory=set)  # the options that the experiment has looked at

    def file(self, relative: str) -> Path:
        """Return a file or folder of the data, or say which data set to fetch."""
        if (path := self.data / relative).exists():
            return path
        names = [
            name
            for name, dataset in bundled_datasets().items()
            if any(file.startswith(relative) for file in dataset.files)
        ]
        cure = " and ".join(f"`kbread fetch {name} --data {self.data}`" for name in names)
        raise KbreadError("there is no such file", file=path, cure=f"Run {cure}." if cure else None)

    def option(self, name: str, default: Option) -> Option:
        """Return a setting given as `--set name=value`, as the default's type."""
        self.asked.add(name)
        text = str(self.options.get(name, default))
        try:
            value: Any = _TRUTHS[text.lower()] if isinstance(default, bool) else type(default)(text)
        except (KeyError, ValueError):
            raise KbreadError(f"{name} cannot be {text!r}", cure=f"Give a value like {default!r}.") from None
        return value

    def write_predictions(self, rows: Iterable[Mapping[str, Any]], name: str = "predictions.jsonl") -> None:
        with atomic_output(self.out / name) as draft, draft.open("w", encoding="utf-8") as file:
            file.writelines(json.dumps(row, ensure_ascii=False) + "\n" for row in rows)

    @contextmanager
    def plot(self, name: str, panels: int = 1) -> Iterator[Any]:
        """Yield Matplotlib axes, or a row of them, and save the figure as NAME.png with its legends."""
        from matplotlib.figure import Figure

        figure = Figure(figsize=(5.5 * panels, 4.4), layout="constrained")
        yield figure.subplots(1, panels)
        for axes in figure.axes:
            axes.grid(alpha=0.3)
            if axes.get_legend() is None and axes.get_legend_handles_labels()[0]:
                axes.legend(fontsize="small")
        with atomic_output(self.out / f"{name.removesuffix('.png')}.png") as draft:
            figure.savefig(draft, dpi=120)
