"""A module for each command. Each imports the pipeline inside its function, so that help is quick."""

GROUPS = START, STAGES, INSPECT, HISTORY, PAIRS, RESEARCH = (
    "Whole runs",
    "Stages",
    "Look at the store",
    "History",
    "Parsers trained on your own pairs",
    "Data sets and experiments",
)
