"""The command: arguments in, one library call, a report out."""
