"""This package holds the rules: pure functions over immutable values, with no Django, clock or I/O.

`decide.decide` judges a command and returns events, and `events.evolve` applies them to a state. A
line is described in `layout`, and what a rule takes and returns is defined in `verdict`.

- *Leave* is any word that lets a train move: a permission between two desks, an authority to the
  crew, an admission into a station, or an order to set back. `trains.gate` checks all of it.
- A *leg* is a train's way from one station to the next, with its leave for it (`state.Leg`).
- *Ground* is the sections and station tracks that something may occupy (`ground.whereabouts`).
- A *stranded* train stands on the open line with no leave.
- An *irregular* train has been reported where it was not allowed to be (`state.Stray`).
- An *action* is a command that the rules suggest, with some fields filled in (`verdict.Action`).

A condition is a function that yields the reasons against a command. Its docstring begins with its
source. A bare section number refers to instruction 31685/2022/MAV (line 75), unless the module or
package names another. `Reading:` marks the restrictive reading of an unclear text, and `Ours:`
marks a rule of the product's own. docs/rules.md explains both kinds.
"""
