"""Section 6 of Saparov and Mitchell, "A Probabilistic Generative Grammar for Semantic Parsing"."""

_SETTINGS = "concepts infer_withheld inferred_relations labels manifest seeds"

EXPERIMENTS = {
    "nell-svo": ("svo", "Read triples under the three priors", _SETTINGS),
    "nell-morphology": (
        "morphology",
        "Read triples and their time, with and without verb morphology",
        _SETTINGS,
    ),
    "nell-oov": ("oov", "Credit ambiguous outputs, on sentences with unseen words too", _SETTINGS),
    "nell-k": (
        "k_best",
        "Area under the curve and parse time as k grows, with 1.8 million concepts",
        _SETTINGS,
    ),
    "nell-out-of-kb": ("out_of_kb", "Read triples that state no stored belief", _SETTINGS),
}
