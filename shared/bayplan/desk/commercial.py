"""What cargo is worth is the carrier's own business. This is what a terminal is shown instead."""

from __future__ import annotations

from dataclasses import replace
from typing import TypeVar

from bayplan.model import Call, Container, Cutoff, Departure, Forecast, Stowage
from bayplan.rules.rolling import cost_ashore

_Cargo = TypeVar("_Cargo", Container, Forecast)


def cutoff_without_values(cutoff: Cutoff) -> Cutoff:
    forecast = cutoff.forecast and tuple(map(_unvalued, cutoff.forecast))
    return replace(cutoff, containers=tuple(map(_unvalued, cutoff.containers)), forecast=forecast)


def call_without_values(call: Call) -> Call:
    """Without the allocations too."""
    return replace(
        call,
        arrival=_stowage(call.arrival),
        load=tuple(map(_unvalued, call.load)),
        forecast=tuple(map(_unvalued, call.forecast)),
        allocations={},
    )


def departure_without_values(call: Call, departure: Departure) -> Departure:
    """Its cost counts each container ashore alike, since the true sum would give values away."""
    names = [entry.id for entry in departure.left_ashore]
    cost = departure.cost - cost_ashore(call, names) + call.costs.ashore * len(names)
    return replace(
        departure,
        stowage=_stowage(departure.stowage),
        cost=round(cost, 3),
        bound=None if names else departure.bound,
    )


def _stowage(stowage: Stowage) -> Stowage:
    return Stowage.of((_unvalued(box), at) for box, at in stowage)


def _unvalued(cargo: _Cargo) -> _Cargo:
    return cargo if cargo.value is None else replace(cargo, value=None)
