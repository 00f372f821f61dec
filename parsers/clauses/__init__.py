"""Analyse the words that link two mentions."""
