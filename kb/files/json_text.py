"""JSON within the limit on nesting."""

import json
from typing import Any

from . import limits


def parse_json(text: str) -> Any:
    """Parse JSON, or raise a ValueError whose message can serve as the reason for a reject."""
    too_deep = f"the JSON is nested deeper than the limit of {limits.MAX_NESTING}"
    try:
        parsed = json.loads(text, strict=False)
    except json.JSONDecodeError as error:
        error.args = (f"not valid JSON ({error.msg.removesuffix(' at')} at column {error.colno})",)
        raise
    except RecursionError:
        raise ValueError(too_deep) from None
    if text.count("[") + text.count("{") > limits.MAX_NESTING and _is_too_deep(parsed):
        raise ValueError(too_deep)
    return parsed


def _is_too_deep(parsed: Any) -> bool:
    level = [parsed] if isinstance(parsed, dict | list) else []
    for _ in range(limits.MAX_NESTING):
        level = [
            child
            for parent in level
            for child in (parent.values() if type(parent) is dict else parent)
            if type(child) is dict or type(child) is list
        ]
        if not level:
            return False
    return True
