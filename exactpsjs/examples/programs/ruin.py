"""Gambler's ruin: bet one coin at a time, until broke or at the goal."""

from exactpsjs.lang import flip, param, tick

p = param("18/37")
GOAL = param(6)


def main():
    coins = 3
    while 0 < coins < GOAL:
        tick(bets=1)
        coins += 1 if flip(p) else -1
    return coins == GOAL
