"""Bring knowledge into a store, and take it out."""
