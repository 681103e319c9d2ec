"""Runs a command, and prints its seconds and peak kilobytes to standard error.

A child's peak memory starts at its parent's, so the parent has to be a small process of its own.
"""

import os
import sys
import time

if __name__ == "__main__":
    quiet = [(os.POSIX_SPAWN_OPEN, 2, os.devnull, os.O_WRONLY, 0)]
    began = time.perf_counter()
    _, ending, usage = os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ, file_actions=quiet), 0)
    print(time.perf_counter() - began, usage.ru_maxrss, file=sys.stderr)
    sys.exit(os.waitstatus_to_exitcode(ending))
