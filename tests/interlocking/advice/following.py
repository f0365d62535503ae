"""Work a forecast through the real rules, each move in the minute that the forecast gives it."""

from datetime import timedelta

MINUTE = timedelta(minutes=1)


def take_up(sheet, advice):
    if advice.changes:
        sheet.ok("replan_crossings", **advice.command().model_dump(include={"cancel", "plan"}))


def follow(sheet, advice, minutes=None):
    """A move that the rules refuse in its minute fails the test."""
    take_up(sheet, advice)
    moves = sorted(_moves(advice.best), key=lambda move: move[0])
    end = sheet.now + minutes * MINUTE if minutes else None
    while moves and (end is None or moves[0][0] < end):
        sheet.now = max(sheet.now, moves[0][0])
        due = [move for move in moves if move[0] <= sheet.now]
        refusals = []
        for move in due:
            if not (reasons := move[1](sheet, *move[2:])):
                moves.remove(move)
                break
            refusals.append((move, reasons))
        else:
            raise AssertionError(refusals)
    sheet.now = end or sheet.now


def _moves(forecast):
    for number, calls in forecast.paths.items():
        for call in calls:
            if call.arrival:
                yield call.arrival, _arrive, number, call.place
            if call.departure:
                yield call.departure, _leave, number, call.place


def _leave(sheet, number, place):
    train, layout = sheet.state[number], sheet.layout
    if not train.stands_at(place):
        return ["not there yet"]
    to = train.ahead[0]
    if not train.driver:
        sheet.prepare(number)
    sheet.ok("deliver_order", number)
    limit = "signal" if layout[to].unstaffed else "station"
    steps = ["give_permission"] if layout.needs_permission(place, to) and not train.leg else []
    for do in [*steps, *([] if train.leg and train.leg.authority else ["give_authority"])]:
        if reasons := sheet.send(do, number, to=to, limit=limit).reasons:
            return reasons
    sheet.ok("confirm_read_back", number)
    sheet.ok("report_departure", number, place=place)
    return []


def _arrive(sheet, number, place):
    leg = sheet.state[number].leg
    if not (leg and leg.to == place and leg.in_force):
        return ["not on its way yet"]
    if not leg.enters and (reasons := sheet.send("admit", number, place=place).reasons):
        return reasons
    sheet.ok("report_arrival", number, place=place)
    if sheet.state.train(number):
        sheet.ok("report_alighting_done", number)
    return []
