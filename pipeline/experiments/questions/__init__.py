"""The public data sets of questions with logical forms, and how they are scored."""

EXPERIMENTS = {
    "geoquery": ("geoquery", "The semantic grammar on GeoQuery in Datalog", "lexicon rerank types"),
    "jobs": ("jobs", "The same grammar on Jobs", "lexicon rerank types"),
    "hybrid-geoquery": (
        "hybrid_geoquery",
        "Hybrid trees on GeoQuery in eight languages",
        "context folds languages rerank",
    ),
    "hybrid-robocup": ("hybrid_robocup", "Hybrid trees on RoboCup's coaching advice", "context folds rerank"),
}
