"""Look at what a store holds."""
