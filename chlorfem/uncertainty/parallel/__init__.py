"""Solving many samples on MPI ranks or local processes, with a checkpoint.

`runner` shares out the samples among `processes` or `ranks`, and `checkpoint` saves those that are
finished, so that a study can be resumed.
"""
