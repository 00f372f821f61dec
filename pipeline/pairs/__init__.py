"""Parsers that learn from a user's own pairs of sentence and logical form."""
