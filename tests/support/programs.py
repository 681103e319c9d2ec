"""Short ways to write programs in tests."""

import textwrap

import exactpsjs

HEADER = "from exactpsjs.lang import *; import random\n"


def program(text):
    """`text` after one line of imports. Without a `def`, it is the body of main and begins in line 3."""
    text = textwrap.dedent(text).strip("\n") + "\n"
    return HEADER + (text if "def " in text else "def main():\n" + textwrap.indent(text, "    "))


def compiled(text, params=None, **options):
    return exactpsjs.loads(program(text), params, format="program", **options)
