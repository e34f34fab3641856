"""What `plan` gives."""
