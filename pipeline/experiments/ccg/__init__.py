"""The CCG parsers: relation extraction, questions and syntax."""

EXPERIMENTS = {
    "ccg-extraction": (
        "extraction",
        "Compare the weakly supervised CCG parser's variants with MultiR",
        "corpora spacy_model",
    ),
    "ccg-queries": ("queries", "Parse phrases from held-out text into logical forms", "spacy_model"),
    "ccg-syntax": (
        "syntax",
        "Supertag and parse, with and without semantics",
        "bags dev test_treebank treebank",
    ),
}
