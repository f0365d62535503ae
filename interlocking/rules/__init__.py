"""One topic a module. A condition is a function that yields whatever is in the way.

`interlocking.decide` says which function judges each command.

A train's life      opening, trains, timetable, berths
Giving leave        leave, admission; routing turns the command into a move
Its conditions      readiness, regime, path, meeting, closures, open_line, jams; cautions only warn
Crossings, orders   crossings, orders, notices
Reports             reports, history, irregular, timing
Work                works, possessions, shunting, flat_crossing
Equipment           faults, devices, keys, key_chain, count_back
After any change    consequences, duties
The desk itself     office
"""
