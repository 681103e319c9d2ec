"""A family tree: its size, when each member has another child with probability p."""

from exactpsjs.lang import flip, param

p = param("1/3")


def main():
    members = 1
    while flip(p):
        members += main()
    return members
