"""One topic a module. A condition is a function that yields whatever is in the way.

`interlocking.decide` says which function judges each command.

A train's life      opening, trains, timetable, berths
Giving leave        leave, admission, setting_back; routing turns the command into a move
Its conditions      gate lists those of readiness, regime, path, meeting, closures and open_line;
                    jams looks ahead, and cautions only warn
Crossings, orders   crossings, orders, notices
Reports             reports hands each to running, stopping or coupling; spots, old_news, timing
Where a train is    standing, irregular, finding, retraction
Work                works, possessions, obstructions, shunting, flat_crossing
Equipment           faults, devices, keys, key_chain, count_back
After any change    consequences, duties, dangers
The desk itself     office, outage
"""
