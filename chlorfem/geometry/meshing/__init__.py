"""Meshes of slabs and plane sections, fine where the chloride profile is steep.

- `slab`, `wedge` (a circle) and `plane` each make one kind of mesh.
- `steepness`, `grading`, `size_field` and `node_count` choose the sizes of the cells.
- `surface_nodes`, `layers`, `holes` and `constraints` position the nodes of a plane mesh, and
  `cells` and `triangulate` join them into triangles.
"""
