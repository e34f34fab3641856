"""One function for each command. Under MPI, every rank calls it, and rank 0 alone writes."""
