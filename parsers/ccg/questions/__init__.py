"""Parse phrases and wh-questions with a trained lexicon."""

from .parser import ParsedQuestion, QuestionParser

__all__ = ["ParsedQuestion", "QuestionParser"]
