"""The experiments. Each subject is a package whose `EXPERIMENTS` maps a name to three strings:

- a module with a function `run(setup)`, which returns the figures for `results.json`;
- a summary;
- the names of its settings, separated by spaces. `--set` takes no others.
"""
