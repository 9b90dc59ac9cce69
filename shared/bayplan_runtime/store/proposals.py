"""A terminal's own stow, sent before she sails. It is judged, and waits for a planner."""

from __future__ import annotations

from dataclasses import fields, replace

from bayplan.desk.edits import rejudged
from bayplan.formats.terminal.comparison import match
from bayplan.formats.terminal.numbers import is_stand_in
from bayplan.model import Container, Cutoff, LeftAshore, Pins
from bayplan.quay.order import with_stay
from bayplan_runtime.errors import Conflict
from bayplan_runtime.store import cutoffs, departures
from bayplan_runtime.store.change import Change
from bayplan_runtime.store.connection import Store
from bayplan_runtime.store.departures import Actual, Sailing, Sent, Stow
from bayplan_runtime.store.records import Upset
from bayplan_runtime.store.upsets import OF_FACTS, in_words

_LEFT_OUT = "the terminal's stow leaves it out"


def propose(
    store: Store, voyage_id: str, call: int, actual: Actual, sent: Sent, *, by: str
) -> Sailing:
    def edit(change: Change) -> Sailing:
        stow, upsets = _judged(change, call, actual)
        if (held := change.calls[call].held) and held.kind == "departure":
            raise Conflict("this call's actual departure waits for a planner")
        _hold(change, call, sent, stow, upsets, by)
        return Sailing(change, upsets, held=True)

    return store.update(voyage_id, edit)


def accept(
    store: Store, voyage_id: str, call: int, seen: str, actual: Actual, *, by: str
) -> Sailing:
    """Make the proposal the call's list and plan. It is then approved like any other."""

    def edit(change: Change) -> Sailing:
        held = departures.held_at(change, call, seen)
        stow, upsets = _judged(change, call, actual)
        _hold(change, call, change.read(held.file, Sent), stow, upsets, held.by)
        if departures.held_at(change, call).id != seen:
            return Sailing(change, upsets, held=True)
        if not held.acceptable:
            raise Conflict(f"{held.message}; reject it, and have the terminal send another")
        change.make_way(call, by, replan_later=True, advice="")
        posted = Cutoff(change.port(call), stow.load, questions=change.news(call).questions)
        cutoff = cutoffs.checked(change, call, posted, cutoffs.news_at(change, call))
        cutoffs.record(change, call, posted, cutoff, held.by)
        record, revision = change.calls[call], change.revision(call)
        pins = change.pins(call, revision)
        ashore = tuple(name for name in pins.ashore if name not in stow.departure.stowage.positions)
        revision.pins = change.put(replace(pins, ashore=ashore))
        revision.kind, revision.note = "proposal", {"steps": [f"accepted by {by}"]}
        record.held, record.from_forecast = None, False
        change.emit("departure.accepted", call, id=seen, kind=held.kind, by=by)
        change.settle(call, stow.departure)
        cutoffs.check_later(change, call)
        return Sailing(change, upsets)

    return departures.unless_changed(store.update(voyage_id, edit))


def _judged(change: Change, call: int, actual: Actual) -> tuple[Stow, list[Upset]]:
    """Unlike an actual departure, it says where cargo on board stands, and nothing more of it."""
    change.check_in_port(call)
    booked, sent, upsets = departures.read(change, call, actual)
    upsets = [each for each in upsets if each.kind not in OF_FACTS]
    through, aboard = booked.through.containers, list(sent.stowage)
    ours = match(list(booked.through), aboard)
    listed = {box.id: box for box in booked.load}
    positions = {ours.get(at, box).id: position for at, (box, position) in enumerate(aboard)}
    load = [
        _as_listed(replace(box, pol=box.pol or booked.port), listed.get(box.id))
        for at, (box, _) in enumerate(aboard)
        if at not in ours and box.id not in through
    ]
    left = {each.id for each in sent.left_ashore if not is_stand_in(each.id)}
    ashore = [LeftAshore(box.id, _LEFT_OUT) for box in booked.load if box.id in left]
    load += (box for box in booked.load if box.id in left)
    prestow = cutoffs.news_at(change, call).prestow
    opened = replace(booked, load=tuple(load), prestow=prestow, pins=Pins())
    departure = with_stay(opened, rejudged(opened, positions, ashore, sent)[0])
    return Stow(opened.load, prestow, departure), upsets


def _as_listed(box: Container, listed: Container | None) -> Container:
    """Only a new list can take back a fact, so a BAPLIE that omits a danger does not clear it."""
    facts = fields(Container) if listed else ()
    omitted = (each.name for each in facts if getattr(box, each.name) == each.default)
    return replace(box, **{name: getattr(listed, name) for name in omitted})


def _hold(change: Change, call: int, sent: Sent, stow: Stow, upsets: list[Upset], by: str) -> None:
    faults, ashore = stow.departure.verdict.faults, stow.departure.left_ashore
    if upsets:
        finding = f"cannot be accepted: it {in_words(upsets)}"
    elif faults:
        finding = f"cannot be accepted: {faults[0].message}"
    else:
        left = f", leaves {len(ashore):,} of the list ashore," if ashore else ""
        finding = f"keeps the rules{left} and waits for a planner"
    departures.hold(
        change, call, sent, stow, upsets, by, f"the terminal's stow {finding}", kind="proposal",
        acceptable=not upsets and not faults,
    )  # fmt: skip
