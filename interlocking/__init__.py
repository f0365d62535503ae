"""The rules: pure functions over immutable values, with no Django, no clock and no I/O.

`decide.decide` judges a command and returns events; `evolve.evolve` applies them to a state.

Each condition's docstring begins with its source. A bare section is of instruction 31685/2022/MAV
(line 75), unless its module or package names another. `Reading:` is the restrictive reading of an
unclear text, and `Ours:` is a rule of the product's own. docs/rules.md explains both kinds.
"""
