"""A generator of test data that may never stop."""

import random

from exactpsjs.lang import param

p = param("2/5")


def formula():
    if random.random() < p:
        return random.choice(["x", "y", str(random.randint(0, 9))])
    return f"({formula()} {random.choice('+-*')} {formula()})"


def main():
    return formula()
