"""Parse phrases and wh-questions with a trained lexicon."""

from .parser import Interpretation, QuestionParser

__all__ = ["Interpretation", "QuestionParser"]
