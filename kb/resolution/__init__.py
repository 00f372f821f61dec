"""Find the entities that are one thing, after Krishnamurthy and Mitchell (2011). No SQL here."""
