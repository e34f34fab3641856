"""Repair plans, their impacts, and the choice among them."""
