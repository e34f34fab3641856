"""The shape of a section before it is meshed: its outline, steel, repair and symmetry."""
