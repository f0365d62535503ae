"""A careless dispatcher, who asks for any leave and gives all that the rules allow."""

from interlocking.steps import next_step
from tests.interlocking.surveyed.world import WHY


def insist(world, do, number, /, **fields):
    """Give leave, with the orders, permission and read-back that go with it."""
    world.send("deliver_order", number)
    if do in ("give_authority", "allow_pass"):
        world.send("give_permission", number, **{x: fields[x] for x in ("to", "limit")})
    if do == "admit" and world.trains[number].failed:
        return False
    if not world.send(do, number, **fields):
        for remedy in (reason.remedy for reason in world.last.reasons if reason.remedy):
            if remedy.do in ("plan_crossing", "complete_duty"):
                known = {x: int(y) if x == "duty" else y for x, y in remedy.fields.items()}
                world.send(remedy.do, **known)
        return False
    if do in ("give_authority", "allow_pass"):
        world.send("confirm_read_back", number)
        if not world.board(number).under_way and world.board(number).kind != "rescue":
            world.trains[number].either_end = False
    return True


def follow_advice(world, train=None):
    if train := train or world.any_train():
        action = next_step(world.sheet.scene, train).action
        if action.do in ("request_permission", "give_permission", "give_authority"):
            limit = action.fields.get("limit", "station")
            insist(world, "give_authority", train.number, to=action.fields["to"], limit=limit)
        elif action.do == "admit":
            insist(world, "admit", train.number, place=action.fields["place"])
        elif action.do in ("confirm_read_back", "deliver_order"):
            world.send(action.do, train.number)


def give_leave(world, train=None):
    if not (train := train or world.any_train()) or not train.ahead:
        return
    limit = world.dice.choice(["station", "signal", "line"])
    to = world.layout.end_of(train.at, train.ahead[0])
    if train.stranded or not train.legs:
        insist(world, "give_authority", train.number, to=to, limit=limit)
    if train.legs and not insist(world, "admit", train.number, place=to) and train.ahead[1:]:
        insist(world, "allow_pass", train.number, place=to, to=train.ahead[1], limit=limit)


def set_back(world, train=None):
    if train := train or world.any_train(lambda train: train.legs):
        chainage = (world.spot(train.number) or {}).get("chainage")
        may_have_gone_on = train.leave and train.legs[0].halted
        known = not may_have_gone_on and world.dice.random() < 0.6
        if (chainage or known) and not world.trains[train.number].failed:
            fields = {"chainage": None if known else chainage, "standing": True} | WHY
            if insist(world, "set_back", train.number, **fields):
                world.trains[train.number].either_end = True


def order_stop(world, train=None):
    if train := train or world.any_train(lambda train: train.leave):
        world.send("order_stop", train.number)
