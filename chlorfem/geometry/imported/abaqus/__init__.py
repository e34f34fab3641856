"""Abaqus input files, of whose parts, instances and sets meshio keeps only the last."""
