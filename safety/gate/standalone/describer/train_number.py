"""One described train: its numbers, what is remembered of it, and what must always hold."""

from collections.abc import Iterator

from safety.gate.notation import History, Invariant, history_fact
from safety.gate.standalone import Standalone, free_machine, given
from safety.gate.standalone.describer._answers import (
    ENDS_FOR_A_REASON,
    HEAD_IS_A_GUESS,
    PORTIONS_KEEP_NUMBERS,
    STEPS_ON_PROOF,
    TRAIN_IS_REMEMBERED,
    Answers,
    exactly,
)
from statemachines.machines.plans import train_heading as heading
from statemachines.machines.plans import train_number as number
from statemachines.machines.plans import train_trace as trace
from statemachines.machines.plans import train_working as working
from statemachines.notation.facts import output, was
from statemachines.notation.guards import Fact, Guard

hosted = Fact("hosted", "another train has joined it")

MISSING, UNSURE = (output(trace.TABLE.name, fact) for fact in trace.TABLE.outputs)
SHUNTS = output(working.TABLE.name, working.shunts)
TURNED = output(heading.TABLE.name, heading.turned)

_ANSWERS = Answers(number.TABLE, number.done)
_STEPS, _WAITS, _RETURNS = map(_ANSWERS.of, (number.steps, number.waits, number.returns))
_CONFIRMED = _STEPS | _ANSWERS.of(number.renumbers) | _ANSWERS.of(number.adds) | given(hosted)
_SHUNTING = history_fact("shunting", working.TABLE.name)
_MISSING = history_fact("missing", trace.TABLE.name)


def _of_messages() -> Iterator[Invariant]:
    some, every = given(number.names_some), given(number.names_all)
    permissive, by_step = given(number.permissive), given(number.by_step)
    yield _ANSWERS.only_for(PORTIONS_KEEP_NUMBERS, number.parts, _described() & _parts())
    here = _described() & ~_parts() & given(number.its_berth)
    yield _ANSWERS.only_for(PORTIONS_KEEP_NUMBERS, number.adds, here & permissive & by_step)
    yield _ANSWERS.only_for(PORTIONS_KEEP_NUMBERS, number.renumbers, here & ~(permissive & by_step))
    yield _ANSWERS.only_for(ENDS_FOR_A_REASON, number.sheds, _taken_away() & some & ~every)
    ahead = _elsewhere() & given(number.on_its_way) & ~some & ~every
    yield _ANSWERS.only_for(HEAD_IS_A_GUESS, number.cuts, ahead)


def _described() -> Guard:
    return _ANSWERS.asked(given(number.described) & ~given(number.cancelled))


def _parts() -> Guard:
    leaving = given(number.permissive) & given(number.head_beyond) & ~was(_SHUNTING)
    return leaving & ~given(number.names_all)


def _elsewhere() -> Guard:
    return _described() & ~_parts() & ~given(number.its_berth)


def _taken_away() -> Guard:
    return _ANSWERS.asked(given(number.cancelled)) | _elsewhere()


def _of_the_track() -> Iterator[Invariant]:
    only_for, clear = _ANSWERS.only_for, given(number.rear_clear)
    some, every = given(number.names_some), given(number.names_all)
    concerned = given(number.its_berth) | given(number.on_its_way) | some | every | _parts()
    unspoken = _ANSWERS.asked(~given(number.cancelled) & ~(given(number.described) & concerned))
    ousted = given(number.run_into) | given(number.off_site)
    beyond = given(number.beyond_occupied) | given(number.ran_off) & ~given(number.let_back)
    drawn_clear = given(number.way_out_clear) & beyond
    parted = drawn_clear | given(number.second_out)
    divides, whole = unspoken & ~ousted & drawn_clear, unspoken & ~ousted & ~parted
    shunted = divides & was(_SHUNTING)
    yield only_for(PORTIONS_KEEP_NUMBERS, number.uncouples, unspoken & ~ousted & parted)
    yield only_for(PORTIONS_KEEP_NUMBERS, number.sends_number, divides & ~was(_SHUNTING))
    yield only_for(PORTIONS_KEEP_NUMBERS, number.sends_portion, shunted & given(number.several))

    again, false_head = clear & given(number.shows_again), ~clear & given(number.ahead_clear)
    yield only_for(TRAIN_IS_REMEMBERED, number.returns, whole & again)
    yield only_for(HEAD_IS_A_GUESS, number.takes_back, whole & false_head)
    as_followed = whole & ~again & ~false_head
    moves = as_followed & given(number.one_way)
    yield only_for(STEPS_ON_PROOF, number.steps, moves)

    gone = as_followed & clear & given(number.no_way) & ~given(number.one_way)
    drawn = given(number.reached_into) & ~was(_MISSING)
    yield only_for(PORTIONS_KEEP_NUMBERS, number.is_drawn, gone & drawn)
    vanished = gone & ~drawn
    lapsed = given(number.at_edge) & given(number.overdue)
    left = ~given(number.head_ahead) & (given(number.outward) | was(TURNED) | lapsed)
    yield only_for(TRAIN_IS_REMEMBERED, number.waits, vanished & given(number.watched) & ~left)
    yield only_for(
        ENDS_FOR_A_REASON,
        number.ends,
        _ANSWERS.asked(given(number.cancelled) & ~some)
        | _taken_away() & every
        | unspoken & ousted
        | moves & given(number.way_runs_off)
        | vanished & (left | ~given(number.watched)),
    )


def _of_arriving() -> Iterator[Invariant]:
    arrives = was(_STEPS & ~_ANSWERS.of(number.ends)) & given(number.done)
    let_in, host, main = map(given, (number.let_in, number.host, number.main_route))
    meets = let_in & host & given(number.host_unsure).implies(~main)
    vehicles = let_in & ~host & ~main & given(number.stood_first)
    yield _ANSWERS.only_for(PORTIONS_KEEP_NUMBERS, number.joins, arrives & meets)
    yield _ANSWERS.only_for(PORTIONS_KEEP_NUMBERS, number.couples, arrives & vehicles)
    yield _ANSWERS.only_for(ENDS_FOR_A_REASON, number.displaces, arrives & ~meets)


def _of_what_is_remembered() -> Iterator[Invariant | History]:
    yield History(_SHUNTING, SHUNTS, starts_as=SHUNTS, restricts=False)
    yield History(_MISSING, MISSING, starts_as=MISSING, restricts=False)
    draws_out, by_shunt = given(working.draws_out), given(working.by_shunt)
    runs = given(working.by_main) | draws_out & ~by_shunt | given(working.left_behind)
    routed = given(heading.routed)
    turns = _STEPS & given(heading.outward) & ~routed
    for fact, so in {
        SHUNTS: was(_SHUNTING) & ~runs | ~was(_SHUNTING) & draws_out & by_shunt,
        TURNED: turns | was(TURNED) & ~(_STEPS & routed),
        MISSING: ~_CONFIRMED & (_WAITS | was(_MISSING) & ~_RETURNS),
        UNSURE: ~_CONFIRMED & (_RETURNS | was(UNSURE)),
    }.items():
        yield TRAIN_IS_REMEMBERED.at(fact.name.replace(":", "/"), exactly(fact, so))


STANDALONE = Standalone.of(
    [
        free_machine(
            number.TABLE,
            {number.missing: MISSING, number.shunting: SHUNTS, number.turned_back: TURNED},
        ),
        free_machine(
            trace.TABLE,
            {trace.vanishes: _WAITS, trace.reappears: _RETURNS, trace.confirmed: _CONFIRMED},
        ),
        free_machine(heading.TABLE, {heading.moves: _STEPS}),
        free_machine(working.TABLE),
    ],
    [*_of_what_is_remembered(), *_of_messages(), *_of_the_track(), *_of_arriving()],
)
