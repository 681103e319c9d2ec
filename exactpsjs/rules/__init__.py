"""One module for each family of proof rules, named as in the checker.

A module has the search for its witnesses, which is not trusted, and each rule in words. A function with the
name of a rule does that rule's arithmetic on terms, for a reader or a solver to do again. Where the checker's
way depends on a comparison, it follows that way, and the comparison becomes a condition.
"""
