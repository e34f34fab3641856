"""The time steps of both engines: their sizes, their local error and what drives them."""
