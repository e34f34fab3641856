"""What `run` gives: the results of one simulation."""
