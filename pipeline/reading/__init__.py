"""Read corpora with a trained model."""
