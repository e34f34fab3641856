"""What `assess` gives, stage by stage."""
