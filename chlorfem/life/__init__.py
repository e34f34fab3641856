"""One life."""
