"""The user's own mesh: reading it, giving its groups their roles, and checking its cells.

- `files` reads a file into `contents`, through `abaqus` or `mesh_readers`. `script` checks a .geo
  script, and `companions` finds the other files of a mesh. `from_dolfinx` makes such a file, in
  memory, of a DOLFINx mesh.
- `body` makes linear cells of the `elements`, with the checks of `faults` and `pieces`.
- `tags` gives the groups their roles; `steel` and `cover_points` give the monitoring points.
- `build` makes the mesh that is solved, refined by `subdivide` and judged by `quality`.
"""
