"""The words of a question, in any language."""

import re

_HAN_AND_KANA = "\u3040-\u30ff\u3400-\u9fff"
_BREAKS = r"""\s()\[\]{}"“”,;:?!¿¡？！。，、\ufeff"""
# Unlike prose, a question keeps c++, tcp/ip and -0.5 whole: each may be a constant of its logical form.
_WORD = re.compile(rf"""['’]s\b|(?:(?!['’]s\b|\.(?:\s|$))[^{_BREAKS}]|(?<=\d),(?=\d{{3}}\b))+|[()\[\],;:]""")
_NUMBER = re.compile(r"-?\d+(?:\.\d+)?")
_GROUPED_DIGITS = re.compile(r"\d{1,3}(?:,\d{3})+")


def split_words(sentence: str) -> list[str]:
    """Split at spaces and punctuation; Chinese and Japanese that have no spaces, at each character."""
    if " " not in sentence.strip():
        sentence = re.sub(f"([{_HAN_AND_KANA}])", r" \1 ", sentence)
    return [plain_number(word) for word in _WORD.findall(sentence)]


def plain_number(word: str) -> str:
    """Write 1,000 as 1000 and 2.50 as 2.5, so that a sentence and its form agree. Other words are kept."""
    if _GROUPED_DIGITS.fullmatch(word):
        return word.replace(",", "")
    return word.rstrip("0").rstrip(".") if "." in word and is_number(word) else word


def is_number(word: str) -> bool:
    return _NUMBER.fullmatch(word) is not None
