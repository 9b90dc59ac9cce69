"""What there is to see of a ship and of one call, as JSON values."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import asdict

from bayplan.drawing.findings import cautions, rules_view
from bayplan.drawing.quay import quay_view, rehandles_view
from bayplan.drawing.sailing import sailing_view, within
from bayplan.drawing.stacks import piece_slots, stack_weights
from bayplan.formats.fields import FORMAT, Json
from bayplan.formats.plain import plain
from bayplan.model import Call, Container, Departure, Vessel
from bayplan.rules.advice import unchecked_codes
from bayplan.rules.gauge import takes_top
from bayplan.rules.layout import Layout, layout_of
from bayplan.rules.placing import planned_side
from bayplan.rules.rolling import ashore_costs
from bayplan.rules.stability import flotation, ratios
from bayplan.rules.weights import is_slack


def ship_view(vessel: Vessel) -> Json:
    """The bays from fore to aft, each with its stacks."""
    stacks: dict[int, list[Json]] = {bay.number: [] for bay in vessel.bays}
    for site in vessel.sites:
        stacks[site.bay.number].append({"block": site.block, **plain(site.stack)})
    return {
        "name": vessel.name,
        "teu": vessel.teu,
        "bays": [
            {"number": bay.number, "lcg_m": bay.lcg_m, "stacks": stacks[bay.number]}
            for bay in sorted(vessel.bays, key=lambda bay: (-bay.lcg_m, bay.number))
        ],
    }


def drawing_of(voyage_id: str, call: Call, departure: Departure) -> Json:
    """All that the desk draws of one call."""
    head = {"format": FORMAT, "voyage": voyage_id, "ship": ship_view(call.vessel)}
    return head | call_view(call, departure)


def call_view(call: Call, departure: Departure) -> Json:
    """A call's figures, and each container with its `arrival` and `departure` position."""
    containers = []
    for box in containers_of(call, departure):
        places = {
            "arrival": call.arrival.positions.get(box.id),
            "departure": departure.stowage.positions.get(box.id),
        }
        containers.append(box_view(box) | {when: at for when, at in places.items() if at})
    costs = ashore_costs(call) if departure.left_ashore else {}
    ashore = {e.id: round(costs[e.id], 3) for e in departure.left_ashore if e.id in costs}
    return {**figures(call, departure), "containers": containers, "ashore_costs": ashore}


def box_view(box: Container) -> Json:
    """A container's fields, and what its codes ask of the planner and of the officers."""
    view: Json = plain(box)
    view.pop("edifact", None)
    if box.dg or box.handling:
        side = planned_side(box)
        view["as_booked"] = {"stow": box.stow, "top_only": box.top_only}
        view |= {} if side is None else {"stow": "deck" if side else "hold"}
        view |= {"top_only": True} if takes_top(box) else {}
        view |= {"unchecked": codes} if (codes := unchecked_codes(box)) else {}
    return view


def containers_of(call: Call, departure: Departure) -> Iterator[Container]:
    """Every container that arrives, is booked or sails, once."""
    booked = {box.id: box for box in call.load}
    yield from {**call.arrival.containers, **booked, **departure.stowage.containers}.values()


def figures(call: Call, departure: Departure) -> Json:
    """All that is said of a call, but for its list of containers."""
    verdict, before, after = departure.verdict, call.arrival, departure.stowage
    layout = layout_of(call.vessel, after)
    return {
        "call": call.index,
        "port": call.port,
        "ports": list(call.route.ports),
        "due": sorted(call.due, key=call.due.__getitem__),
        "next_port": next(iter(call.route.horizon[call.index + 1 :]), None),
        "identity": _identity(call),
        "questions": _questions(call),
        "ready": departure.ready,
        "faults": plain(verdict.faults),
        "warnings": plain(verdict.warnings),
        "rules": rules_view(departure),
        "discharged": len(before.positions.keys() - after.positions.keys()),
        "loaded": len(after.positions.keys() - before.positions.keys()),
        "on_board": len(after),
        "teu": sum(box.teu for box in after.containers.values()),
        "cargo_t": round(sum(box.weight_kg for box in after.containers.values()) / 1000, 1),
        "shifts": plain(verdict.shifts),
        "overstows": asdict(verdict.overstows),
        "left_ashore": plain(departure.left_ashore),
        "moves": plain(verdict.moves),
        "long_crane": verdict.long_crane,
        "quay": quay_view(call, departure),
        "rehandles": rehandles_view(call, departure),
        "prestow_slots": len(call.prestow),
        "pins": asdict(call.pins),
        "stability": _stability(call, departure, layout),
        **sailing_view(call, departure, layout),
        "exceeded": [each._asdict() for each in cautions(departure)],
        "stack_weights": {
            "arrival": stack_weights(layout_of(call.vessel, before)),
            "departure": stack_weights(layout),
        },
        "pieces": {
            "arrival": piece_slots(call.vessel, before),
            "departure": piece_slots(call.vessel, after),
        },
    }


def _questions(call: Call) -> list[Json]:
    """Their readings hold whole containers, whose values nobody needs there."""
    questions: list[Json] = plain(call.questions)
    for reading in (reading for each in questions for reading in each.get("readings", ())):
        for box in reading.get("containers", ()):
            box.pop("value", None)
    return questions


def _identity(call: Call) -> str:
    name, sign = call.ship.name or call.vessel.name, call.ship.call_sign
    return f"{name} ({sign})" if sign else name


def _stability(call: Call, departure: Departure, layout: Layout) -> Json:
    vessel = call.vessel
    view: Json = {
        "tanks": [
            {
                "name": tank.name,
                "capacity_t": tank.capacity_t,
                "tcg_m": tank.tcg_m,
                "bays": sorted(tank.bays),
                "ballast_t": round(departure.ballast_t.get(tank.name, 0.0), 1),
                "slack": is_slack(tank, departure.ballast_t.get(tank.name, 0.0)),
            }
            for tank in vessel.ballast_tanks
        ]
    }
    if vessel.balance:
        view["ratios"] = [asdict(ratio) for ratio in ratios(layout, vessel.balance)]
    if limits := vessel.hydrostatics:
        afloat = flotation(layout, limits, departure.ballast_t)
        lightest = limits.table[0].displacement_t
        port_limit = call.limits_until(call.index + 1).max_displacement_t
        heaviest = min(limits.table[-1].displacement_t, port_limit)
        view |= {
            "displacement_t": within(afloat.displacement_t, lightest, heaviest),
            "lcg_m": within(afloat.lcg_m, *afloat.lcg_window_m),
            "tcg_m": within(afloat.tcg_m, -limits.max_tcg_m, limits.max_tcg_m),
            "gm_m": within(afloat.gm_m, limits.min_gm_m, float("inf")),
            "strength": [
                {
                    "bay": bay.number,
                    "shear_t": within(shear, *bay.shear_t),
                    "bending_tm": within(bending, -bay.bending_tm, bay.bending_tm),
                }
                for bay, shear, bending in zip(
                    afloat.bays, afloat.shear_t, afloat.bending_tm, strict=True
                )
            ],
        }
    return view
