"""The reader of Abaqus input files, since meshio keeps only their last part, instance and set.

`assembly` runs the steps: `keywords`, then `numbering`, `element_types`, `placing` and `sets`, and
last `groups`.
"""
