"""A voyage as the store held it at one moment."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from bayplan.desk.edit_pins import still_standing
from bayplan.desk.edits import BY_PLANNER
from bayplan.desk.standing import handled, rolled_in
from bayplan.model import (
    Call,
    Container,
    Cutoff,
    Departure,
    Forecast,
    Pins,
    Plan,
    Question,
    Settings,
    Stowage,
    Terminal,
    Vessel,
    Voyage,
    open_call,
)
from bayplan.rules.checks import Checks, checks_behind
from bayplan_runtime.errors import NotFound
from bayplan_runtime.store import blobs, updates
from bayplan_runtime.store.records import CallRecord, Digest, Revision, VoyageRecord

T = TypeVar("T")
Load = tuple[Container, ...]


@dataclass(frozen=True)
class Head:
    voyage: Voyage  # less its vessel and cargo
    options: Mapping[str, Any]  # the method's, kept apart so that 2 does not come back as 2.0


class StoredVoyage:
    def __init__(self, redis: Any, cache: blobs.Cache, record: VoyageRecord) -> None:
        self._redis, self._cache, self.record = redis, cache, record
        self.blobs_key = f"bayplan:blobs:{record.uid}"

    @property
    def id(self) -> str:
        return self.record.id

    @property
    def ports(self) -> list[str]:
        return self.record.ports

    @property
    def calls(self) -> list[CallRecord]:
        """The calls that have a cutoff."""
        return self.record.calls

    @property
    def settings(self) -> Settings:
        head = self.read(self.record.head, Head)
        return replace(head.voyage.settings, options=head.options)

    @property
    def busy(self) -> bool:
        return any(call.current.state == "planning" for call in self.calls)

    def port(self, call: int) -> str:
        if not 0 <= call < len(self.ports):
            last = len(self.ports) - 1
            raise NotFound(f"voyage {self.id} has no call {call}: its calls are 0 to {last}")
        return self.ports[call]

    def revision(self, call: int, number: int | None = None) -> Revision:
        port = self.port(call)
        if call >= len(self.calls):
            raise NotFound(f"call {call} at {port} has no cutoff yet")
        revisions = self.calls[call].revisions
        if number is None:
            return revisions[-1]
        if not 1 <= number <= len(revisions):
            raise NotFound(f"call {call} at {port} has revisions 1 to {len(revisions)} only")
        return revisions[number - 1]

    def cutoff(self, call: int, number: int | None = None) -> Cutoff:
        revision = self.revision(call, number)
        return self._cutoff(revision.news, revision.cutoff)

    def posted(self, call: int) -> Cutoff:
        """A call's latest cutoff, as the terminal sent it."""
        return self._cutoff(self.calls[call].posted_news, self.calls[call].posted_load)

    def news(self, call: int) -> Cutoff:
        """A call's forecast, rotation and other news, which outlast its load lists."""
        return self.read(self.revision(call).news, Cutoff)

    def departure(self, call: int, number: int | None = None) -> Departure | None:
        revision = self.revision(call, number)
        return self.read(revision.departure, Departure) if revision.departure else None

    def checks(self, revision: Revision) -> Checks:
        """What "ready" means for a revision: only the checks that were recorded for it."""
        return revision.checks or checks_behind([])

    def open(self, call: int, number: int | None = None) -> Call:
        """All that a revision's plan depends on."""
        revision, opened = self.revision(call, number), self.unpinned(call, number)
        previous: Mapping[str, str] = {}
        if revision.previous and (planned := self.departure(call, revision.previous)):
            earlier, previous = self.revision(call, revision.previous), planned.stowage.positions
            if earlier.arrival != revision.arrival:  # or through cargo would be moved back
                previous = handled(opened, self.arrival(earlier), planned)
            opened = replace(opened, rolled=rolled_in(planned))
        pins, _ = still_standing(opened, self.pins(call, revision))
        return replace(opened, pins=pins, previous=previous)

    def unpinned(self, call: int, number: int | None) -> Call:
        revision = self.revision(call, number)
        if call and not revision.arrival:
            raise NotFound(f"this revision of call {call} has no arrival condition yet")
        voyage = self.until(call, self.cutoff(call, number))
        if not revision.arrival:
            return open_call(voyage, call, voyage.on_board)
        before = self.read(revision.arrival, Departure)
        return open_call(voyage, call, before.stowage, before.ballast_on_arrival)

    def arrival(self, revision: Revision) -> Stowage:
        """The ship that a revision was planned for."""
        if revision.arrival:
            return self.read(revision.arrival, Departure).stowage
        return self.read(self.record.on_board, Stowage)

    def pins(self, call: int, revision: Revision) -> Pins:
        """As they are stored, whether or not the call's cargo can keep them."""
        pins = self.read(revision.pins, Pins) if revision.pins else Pins()
        if revision.pins_name_ashore or not revision.pins:
            return pins
        last = revision.number if revision.usable else revision.previous
        planned = self.departure(call, last) if last else None
        left = (e.id for e in planned.left_ashore if e.reason == BY_PLANNER) if planned else ()
        return replace(pins, ashore=tuple(name for name in left if name not in pins.slots))

    def lapsed_pins(self, call: int) -> dict[str, str]:
        """The planners' pins that the call's present cargo cannot keep, in words."""
        pins = self.pins(call, self.revision(call))
        return still_standing(self.unpinned(call, None), pins)[1]

    def start(self) -> Voyage:
        """The voyage without cutoffs."""
        return replace(
            self.read(self.record.head, Head).voyage,
            vessel=self.read(self.record.vessel, Vessel),
            forecast=self.read(self.record.forecast, tuple[Forecast, ...]),
            on_board=self.read(self.record.on_board, Stowage),
            settings=self.settings,
        )

    def until(self, call: int, cutoff: Cutoff) -> Voyage:
        """The voyage with `cutoff` at `call`, and of the earlier cutoffs only their news."""
        earlier = (self.read(each.current.news, Cutoff) for each in self.calls[:call])
        return replace(self.start(), cutoffs=(*earlier, cutoff))

    def updates(self) -> Cutoff:
        """The forecast and rotation that wait for the next cutoff."""
        return self.read(self.record.updates, Cutoff) if self.record.updates else Cutoff("")

    def terminals(self) -> dict[str, Terminal]:
        """Each port's cranes, as they hold for the calls to come."""
        start = self.read(self.record.head, Head).voyage
        terminals = dict(start.terminals)
        for news in (*map(self.news, range(len(self.calls))), self.updates()):
            terminals |= news.terminals
        return terminals

    def questions(self, call: int, number: int | None = None) -> list[Question]:
        """The doubts about a call's files that nobody has answered."""
        asked = () if call else self.read(self.record.head, Head).voyage.questions
        if call >= len(self.calls):
            return list(asked)
        revision = self.revision(call, number)
        answered = revision.approved.answers if revision.approved else {}
        asked += self.read(revision.news, Cutoff).questions
        return [each for each in asked if each.id not in answered]

    def export(self) -> Voyage:
        voyage = replace(self.start(), cutoffs=tuple(map(self.cutoff, range(len(self.calls)))))
        return updates.folded(voyage, self.updates()) if self.record.updates else voyage

    def plan(self) -> Plan:
        """The current departures, up to the first call that has none."""
        departures: list[Departure] = []
        for index, call in enumerate(self.calls):
            departure = self.departure(index)
            if not departure or not call.current.usable:
                return Plan(self.id, tuple(departures), departure)
            departures.append(departure)
        return Plan(self.id, tuple(departures))

    def read(self, name: Digest, kind: type[T]) -> T:
        return self._cache.get(name, kind, lambda: self._fetch(name))

    def _fetch(self, name: Digest) -> bytes:
        blob: bytes | None = self._redis.hget(self.blobs_key, name)
        if blob is None:
            raise NotFound(f"voyage {self.id} has been deleted")
        return blob

    def _cutoff(self, news: Digest, load: Digest) -> Cutoff:
        return replace(self.read(news, Cutoff), containers=self.read(load, Load))
