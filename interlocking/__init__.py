"""The rules: pure functions over immutable values, with no Django, no clock and no I/O.

`decide.decide` judges a command and returns events; `evolve.evolve` applies them to a state.
Sections cited in docstrings are those of instruction 31685/2022/MAV (line 75).
"""
