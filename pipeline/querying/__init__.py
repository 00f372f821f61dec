"""Ask the store in SQL or SPARQL, or take its beliefs into Python."""
