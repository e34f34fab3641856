"""A DXF drawing, read as the outline, holes and bars of a plane section.

The steps are `entities`, `curves`, `loops`, `roles` and `polygon`, in that order.
"""
