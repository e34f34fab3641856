"""Finite element service life of reinforced concrete in salt."""
