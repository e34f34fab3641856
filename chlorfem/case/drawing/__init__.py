"""A DXF drawing, read as the outline, holes and bars of a plane section."""
