"""Sections, bars and repair regions, and their meshes."""
