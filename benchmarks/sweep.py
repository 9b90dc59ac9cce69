"""Plan seeded random voyages of every awkward kind, with the search's indices checked.

It fails on a call without a plan, unless it proves that none exists, and on cargo ashore for which
the judge accepts a free slot.
Run it as `python -m benchmarks.sweep`; `--first N --voyages 1` repeats one voyage.
"""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from random import Random

import click

import bayplan
from bayplan.formats.vessels.read import vessel_from_bytes
from bayplan.model import Call, Container, Departure, Stowage, Vessel, open_call
from bayplan.planner import plan_call, prepare
from bayplan.planner.arrival.condition import Arrival
from bayplan.planner.assembly.restow.program import Restow
from bayplan.rules import judge
from bayplan.rules.gauge import loaded_height_m
from bayplan.rules.layout import Layout, layout_of
from bayplan.rules.placing import slot_takes
from bayplan.rules.stacking import stacking_breaches, unsupported
from tests.random_voyages import awkward_voyage, random_voyage, revised, wildly_pinned, with_trade

TINY, GENERATED = 0.72, 0.97  # up to these shares of the voyages; the rest are on the profiles
SIZES_TEU = (200, 300, 400, 500, 700, 1000)
REVISED = 0.25  # of the calls
WILDLY_PINNED = 0.1  # of the calls of tiny ships, on the side
MOST_JUDGED = 80  # free slots at one call, drawn at random
PROOF_WORK = 60.0  # deterministic seconds
ROUNDING_T = 0.01  # what the proof allows beyond each limit of the whole ship
TOO_DEAR = "loading it would cost more in shifts than leaving it"


@cache
def _vessel(source: int | Path) -> Vessel:
    if isinstance(source, int):
        return bayplan.generate_vessel(source)
    return vessel_from_bytes(source.read_bytes())


def swept(profiles: Sequence[Path], seed: int) -> tuple[Counter[str], list[str]]:
    random = Random(seed)
    kind = random.random()
    if kind < TINY:
        voyage = random_voyage(random, singles=True)
    else:
        source = random.choice(profiles if profiles and kind > GENERATED else SIZES_TEU)
        voyage = awkward_voyage(random, _vessel(source))
    aside = Random(f"aside {seed}")  # what is drawn from it leaves a seed its ship and its cargo
    voyage = with_trade(aside, voyage)
    settings = replace(voyage.settings, seed=seed)
    counts, faults = Counter(voyages=1), list[str]()
    arrival, ballast = voyage.on_board, None
    for index in range(len(voyage.cutoffs)):
        call = open_call(voyage, index, arrival, ballast)
        departure = plan_call(call, settings)
        if departure.ready and random.random() < REVISED:
            faults += _loadable(random, call, departure)
            call, counts["revisions"] = revised(random, call, departure), counts["revisions"] + 1
            departure = plan_call(call, settings)
        counts.update(calls=1, ashore=len(departure.left_ashore), shifts=departure.shifts)
        if not departure.ready:
            if kind < TINY and is_dead_end(call):
                counts["proved dead ends"] += 1
            else:
                faults.append(f"{call.port}: no plan: {departure.verdict.faults[0].message}")
            break
        faults += _loadable(random, call, departure)
        if kind < TINY and is_dead_end(_pinned_as(call, departure)):
            faults.append(f"{call.port}: the proof of dead ends denies a valid departure")
        if kind < TINY and aside.random() < WILDLY_PINNED:
            pinned = wildly_pinned(aside, call, departure)
            if (trial := plan_call(pinned, settings)).ready:
                counts["wild pins kept"] += 1
                faults += _loadable(aside, pinned, trial)
            elif is_dead_end(pinned):
                counts["wild pins proved impossible"] += 1
            else:
                faults.append(
                    f"{call.port}: no plan when pinned: {trial.verdict.faults[0].message}"
                )
        arrival, ballast = departure.stowage, departure.ballast_on_arrival
    return counts, [f"seed {seed}, {voyage.vessel.name}, {fault}" for fault in faults]


def is_dead_end(call: Call) -> bool:
    """Whether it is proved that no departure is valid, whatever is restowed or left ashore.

    The model has no rule more strictly than the judge. Her tables count only where they are the
    same at any displacement, since its rows are then exact.
    """
    cargo = [*call.through.containers.values(), *call.load]
    restow = Restow(call, {}, call.vessel.sites, cargo, strict=False)
    tables = call.vessel.hydrostatics
    varies = tables and len({(row.lcg_m, row.km_m) for row in tables.table}) > 1
    if not (call.vessel.hull or varies):
        restow.keep_afloat(inside_t=-ROUNDING_T)
    restow.solve(PROOF_WORK)
    return restow.is_impossible


def _pinned_as(call: Call, departure: Departure) -> Call:
    positions = departure.stowage.positions
    load = tuple(box for box in call.load if box.id in positions)
    return replace(call, load=load, pins=replace(call.pins, slots=positions))


def _loadable(random: Random, call: Call, departure: Departure) -> Iterator[str]:
    """A container that stays ashore although it would be cheaper to load it, and nothing warns."""
    barred = {*call.pins.ashore, *Arrival(call).selection.held_back}
    left = {entry.id: entry.reason for entry in departure.left_ashore if entry.id not in barred}
    trials = [
        (box, at) for box in call.load if box.id in left for at in _free(call, departure, box)
    ]
    known = {(each.rule, each.containers) for each in departure.verdict.warnings}
    for box, position in random.sample(trials, min(len(trials), MOST_JUDGED)):
        positions = {**departure.stowage.positions, box.id: position}
        ashore = [entry for entry in departure.left_ashore if entry.id != box.id]
        trial = judge(call, positions, ashore, departure.ballast_t, departure.arrival_ballast_t)
        warned = {(each.rule, each.containers) for each in trial.verdict.warnings} - known
        # A valued forecast may take so much of its worth that the rest does not pay for a shift.
        if left[box.id] == TOO_DEAR and _handling(trial) > _handling(departure):
            continue
        if trial.ready and trial.cost < departure.cost and not any(box.id in w[1] for w in warned):
            yield f'{call.port}: {box.id} could stand at {position}, but "{left[box.id]}"'
            return


def _handling(departure: Departure) -> int:
    overstows = departure.verdict.overstows
    return departure.shifts + overstows.stack + overstows.hatch


def _free(call: Call, departure: Departure, box: Container) -> Iterator[str]:
    """The slots that its own stack would allow it, and that no pin or later port forbids."""
    stacks = layout_of(call.vessel, departure.stowage).stacks
    ceiling = call.limits_until(call.due[box.pod]).max_deck_height_m
    for site in call.vessel.sites:
        content = stacks.get(site, [])
        for ends in ((0,), (1,)) if box.length_ft == 20 else ((0, 1),):
            level = max((s.level + 1 for s in content if {*s.ends} & {*ends}), default=0)
            if level >= len(site.stack.tiers) or (site.index, level) in call.closed:
                continue
            slot = call.vessel.slots.get(position := site.position(level, ends))
            kept_for = call.pins.blocks.get(site.block, box.pod)
            if not slot or kept_for != box.pod or not slot_takes(box, slot):
                continue
            alone = Layout(call.vessel, Stowage.of([*(s[:2] for s in content), (box, position)]))
            top = alone.stowed[box.id].floor_m + loaded_height_m(box)
            breaches = (*unsupported(alone), *stacking_breaches(alone, call.rules))
            if not (any(box.id in b.containers for b in breaches) or site.on_deck * top > ceiling):
                yield position


@click.command(help=__doc__, context_settings={"show_default": True})
@click.option("--voyages", default=1000)
@click.option("--first", default=0, help="The first seed.")
@click.option("--jobs", default=1, help="Voyages at a time.")
@click.option(
    "--profile", "profiles", multiple=True, type=click.Path(exists=True, path_type=Path),
    help="A real ship's profile or vessel file, to sail some of the voyages on.",
)  # fmt: skip
def main(voyages: int, first: int, jobs: int, profiles: Sequence[Path]) -> None:
    os.environ.setdefault("BAYPLAN_CHECK_BOUNDS", "1")
    prepare()
    total: Counter[str] = Counter(faults=0)
    with ProcessPoolExecutor(jobs) as pool:
        for counts, faults in pool.map(partial(_caught, profiles), range(first, first + voyages)):
            total.update(counts, faults=len(faults))
            for fault in faults:
                click.echo(fault)
    click.echo(", ".join(f"{name}: {count:,}" for name, count in total.items()))
    raise SystemExit(bool(total["faults"]))


def _caught(profiles: Sequence[Path], seed: int) -> tuple[Counter[str], list[str]]:
    try:
        return swept(profiles, seed)
    except Exception as error:
        return Counter(voyages=1), [f"seed {seed}: {error!r}"]


if __name__ == "__main__":
    main()
