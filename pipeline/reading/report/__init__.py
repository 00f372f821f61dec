"""HTML: the report that a run leaves, and the parts that the review page shares with it."""
