"""A terminal's key brings load lists. The rotation, forecast and values are the planners'."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace

from bayplan.desk.commercial import cutoff_without_values, questions_without_values
from bayplan.formats.fields import Json
from bayplan.formats.json.plan import departure_to_json
from bayplan.formats.terminal.booked import as_booked
from bayplan.model import Call, Cutoff, Departure, Problem
from bayplan_runtime.keys import Key
from bayplan_runtime.store import StoredVoyage
from bayplan_runtime.store.cutoffs import Posting

_PLANNERS_OWN = {
    "forecast": "the forecast",
    "ports": "the rotation",
    "new_pods": "where cargo on board goes",
    "dropped_ports": "the rotation",
    "terminals": "the ports' cranes",
}


@dataclass
class PortLimited:
    """A posting less what such a key may not change, with a warning for each part left out."""

    sent: Posting
    warnings: dict[int, list[Problem]] = field(default_factory=dict)  # by call

    def posting(self) -> Posting:
        return replace(self.sent, read=self._read, reroutes=False)

    def _read(self, voyage: StoredVoyage, call: int) -> Cutoff:
        cutoff, nothing = self.sent.read(voyage, call), Cutoff("")
        # A file that amends a list repeats the news of that list, whoever sent it.
        repeated = voyage.posted(call) if self.sent.amends and call < len(voyage.calls) else nothing
        self.warnings[call] = [
            Problem(name, f"is ignored: a key for certain ports only may not change {what}")
            for name, what in _PLANNERS_OWN.items()
            if getattr(cutoff, name) not in (getattr(nothing, name), getattr(repeated, name))
        ]
        return replace(cutoff, **{name: getattr(nothing, name) for name in _PLANNERS_OWN})


@dataclass
class KeepingBooked:
    """A posting that keeps the booked facts which it lacks. A terminal's changes no value."""

    sent: Posting
    by_planner: bool
    warnings: dict[int, list[Problem]] = field(default_factory=dict)  # by call

    def posting(self) -> Posting:
        return replace(self.sent, read=self._read)

    def _read(self, voyage: StoredVoyage, call: int) -> Cutoff:
        cutoff = self.sent.read(voyage, call)
        if call >= len(voyage.calls):
            return cutoff
        before, after = voyage.posted(call).containers, cutoff.containers
        known = {box.id: box.value for box in before if box.value is not None}
        other = {box.id for box in after if box.value not in (None, known.get(box.id, box.value))}
        if other and not self.by_planner:
            after = tuple(replace(box, value=None) if box.id in other else box for box in after)
            message = f"is ignored for {len(other):,} that have one: only a planner may change it"
            self.warnings[call] = [Problem("value", message)]
        whole = self.by_planner and not self.sent.amends
        return replace(cutoff, containers=as_booked(before, after, carriers_own=whole))


def as_seen(cutoff: Cutoff, key: Key) -> Cutoff:
    """For a terminal: no values, and only the forecast of what its own ports will load."""
    cutoff = cutoff if key.has_role("planner") else cutoff_without_values(cutoff)
    if cutoff.forecast is None or not key.ports:
        return cutoff
    own = tuple(entry for entry in cutoff.forecast if key.may_see(entry.pol))
    return replace(cutoff, forecast=own or None)


def departure_as_seen(departure: Departure, opened: Callable[[], Call], key: Key) -> Json:
    """For a terminal, no value and no sum of them: with one container ashore, it is that one's."""
    if key.has_role("planner"):
        return departure_to_json(departure)
    call, questions = opened(), questions_without_values(departure.questions)
    document = departure_to_json(replace(departure, questions=questions))
    values = (*(box.value for box in call.load), *(entry.value for entry in call.forecast))
    if any(value is not None for value in values):
        del document["cost"], document["bound"]
    return document
