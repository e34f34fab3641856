"""One pure function for each physical law, in SI units."""
