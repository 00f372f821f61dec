"""The experiments. Each subject is a package whose `EXPERIMENTS` maps a name to a module and a summary.

That module has a function `run(setup)`, which returns the figures for `results.json`.
"""
