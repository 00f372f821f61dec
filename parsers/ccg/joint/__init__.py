"""The joint syntactic and semantic parser (ASP) of Krishnamurthy and Mitchell (2014)."""
