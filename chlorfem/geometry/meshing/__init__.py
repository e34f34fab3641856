"""Meshes of slabs and plane sections, fine where the chloride profile is steep."""
