"""A grammar of English clauses, by rule: which words each name is the subject, object or description of."""
