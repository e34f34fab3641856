"""Meshes for sampled geometries, made by moving the nodes of a few templates.

`templates` chooses the template for a sample. `slab` and `plane` move its nodes, and `guides` keeps
those of a plane mesh on its sides and joints.
"""
