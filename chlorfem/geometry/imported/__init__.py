"""The user's own mesh: reading it, giving its groups their roles, and judging its cells."""
