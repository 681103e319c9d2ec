"""The shipped programs. They are read as text, and also run as plain Python."""
