"""Keep the graph clean and connected: merge entities, and infer facts."""
