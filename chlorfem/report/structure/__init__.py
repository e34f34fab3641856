"""What corrosion, capacity and fatigue add to the results of `run` and of `sample`."""
