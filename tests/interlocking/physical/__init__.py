"""Where the trains of line 75 can physically be: a second opinion on the rules.

The model (geography, train, works, railway) shares no code and no data with the rules. It hears
each command and its outcome, as the crews do, and objects as soon as two things could be in one
place. The rest drives it: days and working_days play at random, records checks what the product
makes of each step, and clearing searches for a way out of each state.
"""
