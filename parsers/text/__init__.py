"""English text as arrays of tokens."""

from .tokens import Tokens, split_sentences, tokenize

__all__ = ["Tokens", "split_sentences", "tokenize"]
