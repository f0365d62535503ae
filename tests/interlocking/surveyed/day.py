"""One random day: a careless dispatcher, truthful crews, and much bad luck."""

from interlocking.ground.whereabouts import whereabouts
from tests.interlocking.surveyed import dispatcher, drivers, judge, rescues, shunting, slips, trains


def play(world, turns=250):
    habits = {
        trains.open_train: 3,
        dispatcher.follow_advice: 14,
        dispatcher.give_leave: 6,
        drivers.move: 16,
        drivers.report_progress: 12,
        drivers.report_standing: 5,
        dispatcher.order_stop: 1,
        drivers.break_down: 2,
        drivers.repair: 0.5,
        rescues.send_rescue: 4,
        rescues.couple: 10,
        dispatcher.set_back: 3,
        trains.renumber: 2,
        trains.give_up: 1,
        shunting.shunt: 2,
        shunting.end_shunting: 2,
        slips.make_a_slip: 4,
        slips.expose_the_slip: 4,
        slips.resolve: 8,
        rescues.help_on: 25,
    }
    # Each day has its own mixture, so that rare sequences come up on some of them.
    habits = {habit: x * world.dice.choice((0.1, 1, 1, 3)) for habit, x in habits.items()}
    for _ in range(turns):
        world.dice.choices(list(habits), habits.values())[0](world)
        judge.check(world)


def clear_the_line(world, rounds=300):
    """True statements and lawful leave must empty the line, with or without repairs."""
    cannot_stable = world.layout.switches.one_train_only
    mending = drivers.repair if world.seed % 2 or cannot_stable else trains.give_up
    for _ in range(rounds):
        state = world.sheet.state
        if not (world.slip or state.works or state.trains or any(whereabouts(state))):
            return
        slips.expose_the_slip(world)
        slips.resolve(world)
        shunting.end_shunting(world)
        slips.cancel_phantoms(world)
        for obstruction in state.obstructions:
            trains.clear(world, obstruction.number)
        for number in world.dice.sample(list(world.trains), len(world.trains)):
            leaving = world.dice.choice(
                [dispatcher.follow_advice, dispatcher.give_leave, dispatcher.set_back]
            )
            ending = world.dice.choice([trains.give_up, trains.renumber, shunting.leave_the_siding])
            stopping = world.dice.choice([drivers.report_progress] * 3 + [drivers.stop])
            train, vehicles = world.board(number), world.trains.get(number)
            has_failed = train and vehicles and (train.failed or vehicles.failed)
            for act in [mending] * bool(has_failed) + [leaving, drivers.drive, stopping, ending]:
                train = world.board(number)
                if train and number in world.trains and not world.is_astray(number):
                    act(world, train)
                    judge.check(world)
    raise AssertionError(world.story(f"the line cannot be cleared\n{world.sheet.state.trains}"))
