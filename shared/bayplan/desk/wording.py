"""Blocks, containers and stores as a planner names them."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence

from bayplan.formats.terminal.comparison import changed_facts
from bayplan.model import Consumables, Container, Vessel

_NAMED = 4  # more than this many are counted instead


def listed(names: Sequence[str], plural: str) -> str:
    if len(names) > _NAMED:
        return f"{len(names):,} {plural}"
    return " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))


def said_of(names: Sequence[str], one: str, many: str, plural: str = "containers") -> str:
    return f"{listed(names, plural)} {one if len(names) == 1 else many}"


def stocks(given: Consumables) -> dict[str, str]:
    tonnes = {"fuel": given.fuel_t, "fresh water": given.water_t, "stores": given.stores_t}
    burns = {"burn": given.burn_t, "burn a day": given.burn_t_per_day}
    return {name: f"{t:,.0f} t" for name, t in {**tonnes, **given.tanks_t, **burns}.items() if t}


def space(vessel: Vessel, blocks: Collection[str]) -> str:
    """Such as "bay 14 and bay 26 on deck, rows 08 to 02"."""
    parts = []
    for bay in vessel.bays:
        own = [block for block, sites in vessel.blocks.items() if sites[0].bay is bay]
        if own and all(block in blocks for block in own):
            parts.append(f"bay {bay.number:02}")
            continue
        for on_deck, side in ((True, "on deck"), (False, "in the hold")):
            level = [block for block in own if vessel.blocks[block][0].on_deck == on_deck]
            chosen = [block for block in level if block in blocks]
            if chosen and chosen == level:
                parts.append(f"bay {bay.number:02} {side}")
            else:
                parts += (f"bay {bay.number:02} {side}, {_rows(vessel, each)}" for each in chosen)
    return listed(parts, "bays and hatches")


def _rows(vessel: Vessel, block: str) -> str:
    first, *others = sorted((site.stack for site in vessel.blocks[block]), key=lambda s: s.tcg_m)
    return f"rows {first.row:02} to {others[-1].row:02}" if others else f"row {first.row:02}"


def changed_booking(old: Container, new: Container) -> Iterator[tuple[str, str]]:
    """The facts that differ, as they were and are. Terminals read them, so no value is told."""
    yield from changed_facts(old, new)
    if _standing(old) != _standing(new):
        yield _standing(old), _standing(new)


def _standing(box: Container) -> str:
    usual = "the usual priority" if box.priority is None else f"priority {box.priority}"
    return "must-go priority" if box.must_go else usual
