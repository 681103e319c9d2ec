"""The busy period of a queue: the jobs that are served until it is empty."""

from exactpsjs.lang import binomial, param

p = param("1/4")


def serve(waiting):
    if waiting == 0:
        return 0
    return 1 + serve(waiting - 1 + binomial(3, p))


def main():
    return serve(1)
