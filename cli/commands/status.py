from ..console import say_json, say_table
from ..options import DEFAULT_STORE, JsonOption, StoreOption
from . import INSPECT

GROUP = INSPECT


def status(store: StoreOption = DEFAULT_STORE, json: JsonOption = False) -> None:
    """Count what the store holds."""
    from ... import pipeline

    counts = pipeline.status(store=store)
    if json:
        say_json(counts)
    else:
        say_table((name.replace("_", " "), count) for name, count in counts.items())
