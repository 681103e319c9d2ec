"""The limits on models and queries. docs/limits.md lists them with those of the other parts."""

MAX_FILE_BYTES = 256 * 2**20
MAX_NESTING = 200
MAX_NUMBER_DIGITS = 20_000
MAX_VALUE_DIGITS = 10_000
DEFAULT_TIMEOUT = 60
DEFAULT_DIGITS = 15
