"""The shape of a section before it is meshed: its outline, steel, repair and symmetry.

`layout` puts together the `outline`, the `repair_cut` and the `steel`, which comes from `bars` or
from `cover_points` and `cover_depth`. `faces`, `areas` and `symmetry` describe the result.
`axis` has the rules for the outline of an axisymmetric section.
"""
