"""The draught and displacement limits of later ports, where cargo on board cannot stay ashore."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from math import inf

from bayplan.model import Call, Container, PortLimits
from bayplan.model.hull import SEA_T_PER_M3
from bayplan.rules.afloat import Booklet
from bayplan.rules.checks import hull_checks
from bayplan.rules.hull_limits import leg_end
from bayplan.rules.weights import MASS, Weights


def too_heavy_ahead(
    call: Call, optional: Iterable[Container], costs: Mapping[str, float]
) -> dict[str, str]:
    """The cheapest of `optional` to leave so that the rest may enter later ports, with reasons."""
    refused: dict[str, str] = {}
    ranked = sorted(
        optional if call.port_limits else (), key=lambda box: (costs[box.id] / box.weight_t, box.id)
    )
    for at in range(len(call.route.horizon) - 1, call.index + 1, -1) if ranked else ():
        port = call.route.horizon[at]
        most_t, limit = _most_cargo(call, call.port_limits.get(port, PortLimits()))
        if most_t == inf:
            continue
        cargo = (*call.through.containers.values(), *call.load)
        staying = {
            box.id: box for box in cargo if call.due[box.pod] >= at and box.id not in refused
        }
        over = sum(box.weight_t for box in staying.values()) - most_t
        choice = [box for box in ranked if box.id in staying]
        while over > 0 and choice:
            box = choice[0]
            if box.weight_t >= over:  # the last one need only be heavy enough
                enough = (other for other in choice if other.weight_t >= over)
                box = min(enough, key=lambda other: (costs[other.id], other.weight_t))
            choice.remove(box)
            refused[box.id] = f"the ship would be over the {limit} limit of {port}"
            over -= box.weight_t
    return refused


def most_cargo_t(call: Call, leg: int) -> float:
    """What she can carry with no ballast from call `leg` to the next, by her own draught too."""
    vessel, horizon = call.vessel, call.route.horizon
    ports = [call.port_limits.get(port, PortLimits()) for port in horizon[leg : leg + 2]]
    if vessel.hydrostatics:
        ports.append(PortLimits(max_displacement_t=vessel.hydrostatics.table[-1].displacement_t))
    if vessel.hull and vessel.particulars:
        deepest_m = vessel.particulars.draught_m - call.margins.draught_m
        ports.append(PortLimits(max_displacement_t=Booklet(vessel).displacement_at(deepest_m)))
    return min(_most_cargo(call, port)[0] for port in ports)


def _most_cargo(call: Call, port: PortLimits) -> tuple[float, str]:
    """The tonnes that she can carry into a port with no ballast, and the limit that says so."""
    vessel, found = call.vessel, [(inf, "")]
    if vessel.hydrostatics:
        lightship = sum(bay.lightship_t for bay in vessel.bays)
        found.append((port.max_displacement_t - lightship, "displacement"))
    if vessel.hull and port != PortLimits() and hull_checks(vessel)["draught"]:
        fixed = float(Weights(vessel).fixed(leg_end(call, on_arrival=True).consumables)[MASS])
        found.append((port.max_displacement_t - fixed, "displacement"))
        if port.max_draught_m < inf:
            least_trim = max(vessel.hull.trim_m[0] + call.margins.trim_m, 0.0)
            mean_m = port.max_draught_m - call.margins.draught_m - least_trim / 2
            floated = Booklet(vessel).displacement_at(mean_m) * port.water_t_per_m3 / SEA_T_PER_M3
            found.append((floated - fixed, "draught"))
    return min(found)
