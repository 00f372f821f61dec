"""Datalog queries as a formalism of the semantic grammar (Saparov 2022). See docs/models/datalog.md."""
