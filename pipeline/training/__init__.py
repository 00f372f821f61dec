"""Make a training set by distant supervision, and train on it."""
