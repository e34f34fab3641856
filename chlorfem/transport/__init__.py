"""Heat, moisture and chloride in time: two engines behind one interface."""
