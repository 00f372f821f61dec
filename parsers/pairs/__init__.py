"""What the parsers that learn from pairs of sentence and logical form have in common."""

from .answers import CandidateForm, Interpretation, Scores
from .words import is_number, split_words

__all__ = ["CandidateForm", "Interpretation", "Scores", "is_number", "split_words"]
