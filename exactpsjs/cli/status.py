"""The exit statuses. None has two meanings."""

DONE = 0  # also true, and valid
FALSE = 1  # also invalid, and wrong
BAD_INPUT = 2
UNDECIDED = 3
INTERNAL_ERROR = 4
