"""What chloride and corrosion do to safety: capacity, fatigue and reliability."""
