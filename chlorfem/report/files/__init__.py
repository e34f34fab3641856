"""Writing the folder of results, and each kind of file in it."""
