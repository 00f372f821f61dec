"""A module for each command. Each imports the pipeline inside its function, so that help is quick."""

GROUPS = START, STAGES, INSPECT, HISTORY, RESEARCH = (
    "Whole runs",
    "Stages",
    "Look at the store",
    "History",
    "Data sets and experiments",
)
