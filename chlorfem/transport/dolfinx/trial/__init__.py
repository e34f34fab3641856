"""The user's terms before any solving: their `checks`, and the `preparation` of their model."""
