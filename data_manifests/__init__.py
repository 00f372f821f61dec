"""Descriptions of public data sets, ready-made runs and the demo."""
