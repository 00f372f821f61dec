"""Differences of spelling that hardly ever tell two things of one category apart."""

import re

_LEGAL_FORMS = {
    **{form: form for form in ("ag", "bv", "gmbh", "llc", "llp", "nv", "plc", "pty", "sa")},
    **dict.fromkeys(("co", "company"), "co"),
    **dict.fromkeys(("corp", "corporation"), "corp"),
    **dict.fromkeys(("inc", "incorporated"), "inc"),
    **dict.fromkeys(("ltd", "limited"), "ltd"),
}
_IDLE_SPACE = re.compile(r"(?<!\d) | (?!\d)")  # "1 23" is not "12 3"


def split_name(key: str) -> tuple[list[str], set[str]]:
    """Return a name's words without its article and its legal forms, and those forms."""
    words, forms = key.split(), set()
    if len(words) > 1 and words[0] == "the":
        del words[0]
    while len(words) > 1 and words[-1] in _LEGAL_FORMS:
        forms.add(_LEGAL_FORMS[words.pop()])
    return words, forms


def core(key: str) -> str:
    return _IDLE_SPACE.sub("", " ".join(split_name(key)[0]))


def safely_same(one: str, other: str) -> bool:
    """Say whether two keys differ only by spacing, an article, or a legal form spelt out or omitted."""
    if not one or core(one) != core(other):
        return False
    forms, other_forms = split_name(one)[1], split_name(other)[1]
    return forms <= other_forms or other_forms <= forms
