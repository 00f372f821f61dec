"""The public data sets: where they are published, and how to download them."""
