"""Stage 1's two programs: a coarse one picks the templates, a fine one shares out the cargo."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from random import Random

from msgspec import structs

from bayplan.planner.arrival.condition import HatchPiles
from bayplan.planner.arrival.pile import Pile
from bayplan.planner.arrival.room import room
from bayplan.planner.arrival.units import PAIR, Unit
from bayplan.planner.blocks.classes import Classes, coarse_kind, fine_kind
from bayplan.planner.blocks.dive import dive
from bayplan.planner.blocks.master import Master, Setting
from bayplan.planner.blocks.parameters import BLOCKS
from bayplan.planner.blocks.sharing import share_out
from bayplan.planner.blocks.templates import Template, shortlists, templates

Chosen = Mapping[HatchPiles, Template]

_LINEARISATIONS = 2


@dataclass
class Shares:
    """How each hatch is worked, the units to place, and each block's load under its first pile."""

    chosen: Chosen
    units: list[Unit]
    loads: dict[Pile, list[Unit]] = field(default_factory=dict)
    bound: float | None = None
    doubtful: bool = False
    rolled: set[str] = field(default_factory=set)


def solve(setting: Setting, breadth: int, seed: int, hurried: bool = False) -> Shares | None:
    """Each hatch considers `breadth` of the due calls. None if the solver gives up."""
    arrival, random = setting.arrival, Random(seed)
    waiting = _in_gauge(arrival.cargo.pair_up(arrival.loose.values()))
    displacement = _displacement(setting, waiting)
    # The limits are exact at one displacement. Far from it, they may seem broken when they are not.
    for _ in range(_LINEARISATIONS):
        coarse = _coarse_program(setting, waiting, breadth, displacement, random if seed else None)
        if not coarse.program.solve(dual=False):
            return None
        if hurried or not (coarse.breaks_a_limit() and setting.stability.tanks):
            break
        displacement = (displacement + coarse.displacement()) / 2
    if coarse.rolling.dues():  # then it matters which containers those are
        setting = replace(setting, overbooked=True)
        coarse = _coarse_program(setting, waiting, breadth, displacement, random if seed else None)
        if not coarse.program.solve(dual=False):
            return None
    forced = arrival.call.costs.shift_at(arrival.call.port) * arrival.forced
    bound = None if hurried else coarse.program.real_cost() + forced - coarse.rolling.cost()
    chosen = dive(coarse, random if seed else None, careful=bool(setting.reserve) and not hurried)
    units = _units_to_place(coarse, chosen)
    fine = _fine_program(setting, coarse, chosen, _in_gauge(units), hurried)
    if not fine.program.solve():
        return None
    rolled = fine.rolling.names() if setting.overbooked else set()
    return Shares(chosen, units, share_out(fine), bound, coarse.breaks_a_limit(), rolled)


def _in_gauge(units: list[Unit]) -> list[Unit]:
    """Out-of-gauge cargo needs room in other blocks, so it is placed on assembly."""
    return [unit for unit in units if not unit.oversize]


def _displacement(setting: Setting, waiting: list[Unit]) -> float:
    """With all that fits, and the ballast that she came with."""
    arrival, stability = setting.arrival, setting.stability
    standing = sum(pile.top_at(-1).weight for pile in arrival.piles)
    cells = sum(room(pile, pile.top_at(-1)).cells for pile in arrival.piles)
    loaded = sum(unit.weight for unit in waiting) * min(1.0, cells / max(len(waiting), 1))
    return (
        stability.lightship
        + standing
        + loaded
        + float(stability.arrival_ballast[: len(stability.tanks)].sum())
    )


def _coarse_program(
    setting: Setting, waiting: list[Unit], breadth: int, displacement: float, random: Random | None
) -> Master:
    arrival = setting.arrival
    demand = Counter(unit.due for unit in waiting)
    short = shortlists(arrival.hatches, demand, breadth, random)
    options = {
        hatch: templates(hatch, short.get(hatch, sorted(demand)), bool(setting.reserve))
        for hatch in arrival.hatches
    }
    liftable = {unit: None for each in options.values() for t in each for unit in t.lifted}
    # Stand-ins give the classes that two reefers in one cell would make.
    twins = [
        structs.replace(unit, plugs=plugs)
        for unit in {u.due: u for u in waiting if u.shape == PAIR and u.plugs == 1}.values()
        for plugs in (0, 2)
        if any(2 in pile.plugs for pile in arrival.piles)
    ]
    classes = Classes([*waiting, *liftable, *twins], coarse_kind)

    def offer(hatch: HatchPiles, pile: Pile) -> dict[int, float] | None:
        if hatch not in short or pile.only_due:
            return None
        lifted = {unit.due for template in options[hatch] for unit in template.lifted}
        return dict.fromkeys({*short[hatch], *(lifted - demand.keys())}, 0.0)

    return Master(setting, options, classes, waiting, displacement, offer, coarse=True)


def _units_to_place(coarse: Master, chosen: Chosen) -> list[Unit]:
    cargo = coarse.arrival.cargo
    lifted = [unit for template in chosen.values() for unit in template.lifted]
    twins = Counter(unit.due for unit in lifted if unit.plugs == 2)
    twins.update({due: round(coarse.program.values[at]) for due, at in coarse.twin_reefers.items()})
    boxes = [cargo.boxes[name] for unit in lifted for name in unit.boxes]
    loose, rolled = coarse.arrival.loose.values(), coarse.rolling.names()
    sailing = cargo.pair_up([*(box for box in loose if box.id not in rolled), *boxes], twins)
    return sailing + cargo.pair_up(box for box in loose if box.id in rolled)


def _fine_program(
    setting: Setting, coarse: Master, chosen: Chosen, units: list[Unit], hurried: bool
) -> Master:
    """Each block is offered the calls that it had in the coarse solution, its hatch's own, and
    if it has room to spare those that found none."""
    values, had = coarse.program.values, {}
    wanting = coarse.rolling.dues()
    for hatch, blocks in coarse.blocks.items():
        template = coarse.choices[hatch].templates.index(chosen[hatch])
        for block in blocks:
            cells = values[block.cells]
            spare = block.room["high_cells"][template].sum() - cells.sum() >= 2
            had[block.piles[0]] = {*block.due[cells > 1e-3].tolist(), *(wanting if spare else ())}
    finely = partial(fine_kind, setting.arrival.cargo, setting.overbooked)
    classes = Classes(units, coarse_kind if hurried else finely)
    # If the classes are no finer, the blocks that were enough are enough again.
    no_finer = not wanting and len(classes) == len({coarse_kind(unit) for unit in units})
    reserve = setting.reserve
    wanted = reserve.pressure * reserve.cells_needed / max(reserve.cells_needed.sum(), 1)

    def offer(hatch: HatchPiles, pile: Pile) -> dict[int, float]:
        if no_finer and not had.get(pile):
            return {}
        template = chosen[hatch]
        ties = template.ties
        own = {due for due in ties if not pile.on_deck or due <= template.deck_until}
        dues = own | had.get(pile, set()) | {1}
        if not reserve:
            return dict.fromkeys(dues, 0.0)
        barred = {due: reserve.served(ties) & ~reserve.served(ties | {due}) for due in dues}
        return {
            d: BLOCKS.on_deck / 2 * (d not in ties) + BLOCKS.worst_tie * float(wanted @ barred[d])
            for d in dues
        }

    settled = {hatch: [template] for hatch, template in chosen.items()}
    return Master(setting, settled, classes, units, coarse.displacement(), offer)
