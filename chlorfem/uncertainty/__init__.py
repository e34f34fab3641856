"""Many lives of one case: designs, the runner that spreads them, and what they say."""
