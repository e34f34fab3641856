"""The same problems in other programs."""
