"""The CCG parsers: relation extraction, questions and syntax."""

EXPERIMENTS = {
    "ccg-extraction": ("extraction", "Compare the weakly supervised CCG parser's variants with MultiR"),
    "ccg-queries": ("queries", "Parse phrases from held-out text into logical forms"),
    "ccg-syntax": ("syntax", "Supertag and parse, with and without semantics"),
}
