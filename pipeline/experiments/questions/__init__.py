"""The public data sets of questions with logical forms, and how they are scored."""

EXPERIMENTS = {
    "geoquery": ("geoquery", "The semantic grammar on GeoQuery in Datalog"),
    "jobs": ("jobs", "The same grammar on Jobs"),
    "hybrid-geoquery": ("hybrid_geoquery", "Hybrid trees on GeoQuery in eight languages"),
    "hybrid-robocup": ("hybrid_robocup", "Hybrid trees on RoboCup's coaching advice"),
}
