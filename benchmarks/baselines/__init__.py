"""What a user would run without exactpsjs."""
