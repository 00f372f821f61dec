"""Whole runs: the manifest, and the stages that it is taken through."""
