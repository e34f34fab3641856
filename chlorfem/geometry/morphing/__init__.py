"""Meshes for sampled geometries, made by moving the nodes of a few templates."""
