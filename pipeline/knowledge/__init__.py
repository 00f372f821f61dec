"""What a store holds: bring it in, look at it, take it back, and write it out."""
