"""This one page holds what a desk needs in order to carry on with pen and paper."""

from datetime import timedelta

from interlocking.office.situation import situation
from interlocking.times import clock_text, dated
from journal.books.document import Document, cell, row
from journal.books.reading import Reading
from journal.marks import crossing_cell

_LOOKAHEAD = timedelta(hours=3)


def state_of_the_line(reading: Reading) -> Document:
    scene = reading.scene
    rows = [
        row(cell(reading.say(f"group_{group}"), style="train"), cell(*texts or ["–"], style="even"))
        for group, texts in situation(scene, reading.desk).items()
    ]
    coming = []
    for train in scene.state.trains:
        departure = train.call(train.at).departure
        if departure and train.waiting_to_start and departure <= scene.now + _LOOKAHEAD:
            meets = (
                crossing_cell(x, train.number)
                for x in scene.state.crossings
                if train.number in x.trains
            )
            way = f"{train.at} – {train.route[-1]}"
            time = clock_text(departure, scene.today)
            coming.append(row(time, train.number, way, ", ".join(meets), ""))
    holder = scene.state.shift(reading.desk)
    subtitle = [f"{scene.layout.code} {scene.layout.name}", dated(scene.now)]
    return Document(
        reading.say("paper"),
        " · ".join([*subtitle, *([holder.person] if holder else [])]),
        [
            reading.table("paper", (1.4, 7), rows),
            reading.table(
                "paper_coming", (0.8, 0.8, 2.6, 2.2, 3), coming, caption=reading.say("paper_coming")
            ),
        ],
        notes=[reading.say("paper_note")],
    )
