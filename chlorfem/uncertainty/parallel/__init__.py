"""Solving many samples on MPI ranks or local processes, with a checkpoint."""
