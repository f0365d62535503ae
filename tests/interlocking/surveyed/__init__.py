"""Random bad days on any line, on which every vehicle has a true position to the metre.

The proof and the physical model put trains at a few spots. Here a train may stand anywhere, across
a station's edge or hard against another, and the board is judged by the ground really under it.
Crews move by the leave that the board has recorded, and everything that they say is true, apart
from a slip that is later exposed.
"""
