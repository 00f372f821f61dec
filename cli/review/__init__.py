"""The review page: a small web application over the store."""
