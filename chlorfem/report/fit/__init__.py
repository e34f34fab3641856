"""What `fit` gives."""
