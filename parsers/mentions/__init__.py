"""Find the names and values in prose, and what each refers to."""
