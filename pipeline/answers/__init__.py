"""Ask the store in English, SQL or SPARQL, and word its beliefs."""
