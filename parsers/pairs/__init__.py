"""What the parsers that learn from pairs of sentence and logical form have in common."""

from .answers import Candidate, Interpretation, Scores
from .reranker import Ranking, Reranker
from .words import is_number, split_words

__all__ = ["Candidate", "Interpretation", "Ranking", "Reranker", "Scores", "is_number", "split_words"]
