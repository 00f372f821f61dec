"""The knowledge base: ontology, store, loaders, export and the in-memory snapshot."""
