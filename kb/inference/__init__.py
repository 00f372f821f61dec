"""Infer facts from paths in the graph, after Gardner, Talukdar, Krishnamurthy and Mitchell (2014)."""
