"""Figures. Most are described by `chart`, and matplotlib loads only when one is drawn."""
