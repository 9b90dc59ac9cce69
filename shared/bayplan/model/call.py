"""One port call: all that its plan may depend on."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from bayplan.model.bunkers import bunkers_after, leg_hours
from bayplan.model.container import Container, Forecast, PrestowSlot, loaded_at
from bayplan.model.costs import Costs
from bayplan.model.question import Question
from bayplan.model.route import Route
from bayplan.model.ship import Ship
from bayplan.model.stowage import Stowage
from bayplan.model.vessel import Vessel
from bayplan.model.voyage import (
    Allocation,
    Consumables,
    Cutoff,
    Margins,
    PortLimits,
    Rules,
    Terminal,
    Times,
    Voyage,
)


@dataclass(frozen=True)
class Pins:
    """A planner's orders: containers to positions, and blocks kept for one discharge port."""

    slots: Mapping[str, str] = field(default_factory=dict)  # container number -> position
    blocks: Mapping[str, str] = field(default_factory=dict)  # "006-0-deck" -> pod
    ashore: tuple[str, ...] = ()  # containers that are to stay ashore
    ballast_t: Mapping[str, float] = field(default_factory=dict)  # tanks that are set by hand
    empty: tuple[str, ...] = ()  # blocks in which nothing is placed at this call
    blocked: tuple[str, ...] = ()  # positions whose cell takes nothing at this call


@dataclass(frozen=True)
class Call:
    """It holds no voyage, so later cutoffs are out of the planner's reach."""

    vessel: Vessel
    route: Route
    index: int
    arrival: Stowage
    load: tuple[Container, ...]
    forecast: tuple[Forecast, ...] = ()
    rules: Rules = field(default_factory=Rules)
    costs: Costs = field(default_factory=Costs)
    port_limits: Mapping[str, PortLimits] = field(default_factory=dict)
    pins: Pins = field(default_factory=Pins)
    # Positions in this call's last plan, which a re-plan keeps where it can.
    previous: Mapping[str, str] = field(default_factory=dict)
    ballast_t: Mapping[str, float] = field(default_factory=dict)  # on arrival
    consumables: Consumables = field(default_factory=Consumables)  # with the leg's burn, if known
    margins: Margins = field(default_factory=Margins)
    terminals: Mapping[str, Terminal] = field(default_factory=dict)
    times: Mapping[str, Times] = field(default_factory=dict)
    # These four only go into the files that are written.
    port_aliases: Mapping[str, str] = field(default_factory=dict)
    carrier: str = ""
    sender: str = ""
    recipient: str = ""
    fuel_assumed: bool = False  # none was given, so an estimated hull has likely bunkers
    ship: Ship = field(default_factory=Ship)
    questions: tuple[Question, ...] = ()  # open doubts about the files that this call rests on
    prestow: tuple[PrestowSlot, ...] = ()
    allocations: Mapping[str, Allocation] = field(default_factory=dict)
    rolled: frozenset[str] = frozenset()  # those for which the `previous` plan had no room

    @property
    def port(self) -> str:
        return self.route.ports[self.index]

    @cached_property
    def due(self) -> Mapping[str, int]:
        """By port, the call at which cargo that sails from here leaves the ship."""
        return self.route.next_calls(self.index + 1)

    @cached_property
    def through(self) -> Stowage:
        """The arrival condition less this port's discharge."""
        return Stowage.of((box, at) for box, at in self.arrival if box.pod != self.port)

    @cached_property
    def closed(self) -> frozenset[tuple[int, int]]:
        """The cells that the pins keep free, each as its site's index and its level."""
        slots = (self.vessel.slots[at] for at in self.pins.blocked)
        sites = (site for block in self.pins.empty for site in self.vessel.blocks[block])
        whole = ((s.index, level) for s in sites for level in range(len(s.stack.tiers)))
        return frozenset({*whole, *((slot.site.index, slot.level) for slot in slots)})

    def limits_until(self, last: int) -> PortLimits:
        """The tightest limits of the ports from this call to call `last`."""
        ports = self.route.horizon[self.index : last + 1]
        limits = [PortLimits(), *(self.port_limits[p] for p in ports if p in self.port_limits)]
        return PortLimits(
            min(limit.max_displacement_t for limit in limits),
            min(limit.max_deck_height_m for limit in limits),
            min(limit.max_draught_m for limit in limits),
        )

    def expected(self) -> Iterator[tuple[int, int, Forecast]]:
        """The forecast still ahead, each entry with the calls that load and discharge it."""
        horizon = self.route.horizon
        dues: dict[int, dict[str, int]] = {}
        for entry in self.forecast:
            loaded = self.due.get(entry.pol, -1) if entry.call is None else entry.call
            if not self.index < loaded < len(horizon) or horizon[loaded] != entry.pol:
                continue
            if loaded not in dues:
                dues[loaded] = self.route.next_calls(loaded + 1)
            if entry.count and entry.pod in dues[loaded]:
                yield loaded, dues[loaded][entry.pod], entry


def route_at(voyage: Voyage, index: int) -> Route:
    """The rotation as it is known at call `index`."""
    ports = voyage.ports
    for at, cutoff in enumerate(voyage.cutoffs[: index + 1]):
        if cutoff.ports is not None:
            ports = ports[:at] + cutoff.ports
    return Route(ports, voyage.loop)


def rerouted(box: Container, cutoff: Cutoff) -> Container:
    """A container on board, with the destination that `cutoff` gives it."""
    pod = cutoff.new_pods.get(box.id) or cutoff.dropped_ports.get(box.pod, box.pod)
    return box if pod == box.pod else replace(box, pod=pod)


def bunkers_at(voyage: Voyage, index: int) -> tuple[Consumables, bool]:
    """What she sails with from call `index`, and whether the fuel is only assumed.

    It is the last that was given, less what has been burnt. A cutoff's go before the voyage's.
    """
    route = route_at(voyage, index)
    posted = dict(enumerate(cutoff.consumables for cutoff in voyage.cutoffs))
    legs = (
        (
            (route.entry_at(voyage.consumables, at), posted.get(at)),
            leg_hours(route, voyage.times, at),
        )
        for at in range(index + 1)
    )
    return bunkers_after(voyage.vessel, legs)


def consumables_from(voyage: Voyage, first: int) -> dict[str, Consumables]:
    """The `consumables` of the voyage that starts at call `first`, with the fuel that is left."""
    route, (stock, is_assumed) = route_at(voyage, first), bunkers_at(voyage, first)
    entries = route.entries_from(voyage.consumables, first)
    if is_assumed:
        stock = Consumables(burn_t=stock.burn_t, burn_t_per_day=stock.burn_t_per_day)
    if stock == Consumables():
        return entries
    return {**entries, f"{route.horizon[first]}#1": stock}


def open_call(
    voyage: Voyage, index: int, arrival: Stowage, ballast_t: Mapping[str, float] | None = None
) -> Call:
    """Call `index` of a voyage, for a ship that arrives as `arrival`.

    `ballast_t` is the last departure's `ballast_on_arrival`; without it, the voyage's own is taken.
    Of the earlier cutoffs only the news is read, so a caller may leave their containers out.
    """
    cutoff = voyage.cutoffs[index]
    forecasts = [c.forecast for c in voyage.cutoffs[: index + 1] if c.forecast is not None]
    if cutoff.new_pods or cutoff.dropped_ports:
        arrival = Stowage.of((rerouted(box, cutoff), at) for box, at in arrival)
    route = route_at(voyage, index)
    ballast = next(b for b in (cutoff.ballast_t, ballast_t, voyage.ballast_t) if b is not None)
    terminals = dict(voyage.terminals)
    for each in voyage.cutoffs[: index + 1]:
        terminals |= each.terminals
    consumables, fuel_assumed = bunkers_at(voyage, index)
    return Call(
        vessel=voyage.vessel,
        route=route,
        index=index,
        arrival=arrival,
        load=tuple(loaded_at(box, cutoff.port) for box in cutoff.containers),
        forecast=forecasts[-1] if forecasts else voyage.forecast,
        rules=voyage.rules,
        costs=voyage.costs,
        port_limits=voyage.port_limits,
        ballast_t=ballast,
        consumables=consumables,
        margins=voyage.margins,
        terminals=terminals,
        times=voyage.times,
        port_aliases=voyage.port_aliases,
        carrier=voyage.carrier,
        sender=voyage.sender,
        recipient=voyage.recipient,
        fuel_assumed=fuel_assumed,
        ship=voyage.ship,
        questions=(*(() if index else voyage.questions), *cutoff.questions),
        prestow=cutoff.prestow,
        allocations=voyage.allocations,
    )
