"""Stowing a block by construction: stack by stack, then trading what is left over."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from random import Random

from bayplan.model.container import STANDARD_HEIGHT_M
from bayplan.planner.default.pile import SLACK, Pile, Stacking, Top
from bayplan.planner.default.room import HIGH_CUBE_M, room
from bayplan.planner.default.units import FORTY, HALF, PAIR, Unit



@dataclass
class Filling:
    stackings: dict[Pile, Stacking]
    left: list[Unit]
    left_over: float  # the cost in shifts of leaving an easy unit to other blocks

    @property
    def shortfall(self) -> float:
        """The cost of new overstows and of what is left over."""
        added = sum(s.cost - pile.top_at(-1).overstows for pile, s in self.stackings.items())
        return added + self.left_over * sum(map(difficulty, self.left))

    @property
    def cost(self) -> float:
        """Of equal fillings, the one that leaves most for later ports: whole stacks and plugs."""
        spoilt = 0.0
        for pile, stacking in self.stackings.items():
            if stacking.units:
                spoilt += len(pile.plugs) - len(stacking.units)
                spoilt += 2 * sum(bool(p) > u.plugs for u, p in zip(stacking.units, pile.plugs, strict=False))
        return self.shortfall + 0.002 * spoilt


def difficulty(unit: Unit) -> float:
    """How hard a unit is to place elsewhere: about 1 for a light, early, dry 40 ft."""
    return (
        1
        + 0.5 * (unit.shape != FORTY)
        + 0.7 * unit.plugs
        + 0.3 * unit.special
        + 0.1 * (unit.height > STANDARD_HEIGHT_M)
        + 0.005 * unit.weight
        + 0.02 * min(unit.due, 15)
    )


def construct(piles: Sequence[Pile], load: Sequence[Unit], left_over: float, random: Random, noise: float) -> Filling:
    """Fill begun stacks before empty ones, each with the hardest cargo that it takes cleanly."""
    waiting = list(load)
    filling = Filling({pile: pile.as_arrived() for pile in piles}, waiting, left_over)
    rooms = {pile: room(pile, pile.top_at(-1)) for pile in piles}
    free = [pile for pile in piles if rooms[pile].cells]
    middle = sum(pile.tcg for pile in piles) / max(len(piles), 1)
    while waiting and free:
        reefers = any(unit.plugs for unit in waiting)
        pile = min(
            free,
            key=lambda p: (
                not p.arrived,
                rooms[p].earliest,
                rooms[p].below,
                (-1 if reefers else 1) * rooms[p].plug_cells / rooms[p].cells,
                abs(p.tcg - middle) / 10 - rooms[p].cells + 20 * noise * random.random(),
            ),
        )
        free.remove(pile)
        units = _fill(pile, waiting, sum(rooms[other].cells for other in free), random, noise)
        stacking = pile.arrange([*pile.arrived, *units])
        assert stacking
        filling.stackings[pile] = stacking
    return filling


def _fill(
    pile: Pile, waiting: list[Unit], elsewhere: int, random: Random, noise: float
) -> list[Unit]:
    top, units = pile.top_at(-1), []
    # The style of this stack: how much each trait counts when the next unit is picked.
    late, twenty, plug, high, heavy = (
        weight * (1 + noise * random.uniform(-1, 1)) for weight in (10, 4, 6, 1.5, 1)
    )
    while waiting and (free := room(pile, top)).cells:
        level = top.level
        plugs, shape, below = pile.plugs[level], top.shape, top.below + SLACK
        fitting = [
            unit
            for unit in waiting
            if unit.due <= top.earliest and unit.weight <= below and shape in (PAIR, unit.shape)
        ]
        if not fitting:
            break
        rank = {due: at for at, due in enumerate(sorted({unit.due for unit in fitting}))}
        highs = sum(unit.height > STANDARD_HEIGHT_M for unit in fitting)
        # A tier is lost to the first high cube too many; after that the others cost nothing.
        wants_high = free.high_free or (
            highs >= min(free.high_cells, len(fitting) - highs + 1) and not units
        )
        cells = free.high_cells if wants_high and not free.high_free else free.cells
        lightest = sorted(unit.weight for unit in fitting)[: max(cells - 1, 0)]
        spare = top.height + cells * HIGH_CUBE_M < pile.max_height
        kept_40 = free.load_40 - sum(weight if weight < 32 else weight / 2 for weight in lightest)
        kept = free.weight - sum(lightest)
        scored = []
        for at, unit in enumerate(fitting):
            if unit.plugs > plugs:
                continue
            score = late * rank[unit.due] + plug * unit.plugs
            if unit.shape == PAIR:
                score += twenty
            elif unit.shape == HALF:
                score += twenty / 2 if cells <= 2 or len(waiting) <= elsewhere - cells else -30
            if not spare and (unit.height > STANDARD_HEIGHT_M) == bool(wants_high):
                score += high
            if unit.on_top and cells > 1:
                score -= 30
            score += 8 * unit.long
            share = unit.weight if unit.shape == FORTY else unit.weight / 2
            over = max(unit.weight - kept, share - kept_40)
            score += heavy * unit.weight / (2 if pile.heavy_below else 40) if over <= 0 else -5 - over / 5
            if pile.heavy_below and cells > 1:
                score -= _stranded(unit, fitting, cells - 1) * 6
            scored.append((-score, at, unit))
        for _, _, unit in sorted(scored):
            if higher := pile.put(top, (unit,)):
                top = higher
                units.append(unit)
                waiting.remove(unit)
                break
        else:
            break
    return units


def _stranded(unit: Unit, fitting: list[Unit], cells: int) -> int:
    """The cells above `unit` that nothing lighter and earlier is left to fill."""
    wanted = min(cells, len(fitting) - 1)
    weight, due = unit.weight, unit.due
    for other in fitting:
        if other.weight <= weight and other.due <= due and other is not unit:
            wanted -= 1
            if wanted <= 0:
                return 0
    return wanted


def trade(filling: Filling, tries: int) -> None:
    """Fit left-over units in: directly, or in place of a unit that fits elsewhere or is easier."""
    stackings = filling.stackings
    queue = sorted(filling.left, key=difficulty)
    filling.left = []
    hopeless = set()
    while queue:
        unit = queue.pop()
        if _insert(stackings, unit, None):
            continue
        like = likeness(unit)
        best: tuple[float, Pile, Stacking, Unit] | None = None
        stuck = set()
        for pile, old in stackings.items() if like not in hopeless and tries > 0 else ():
            seen = {like}
            for at in range(old.keep, len(old.units)):
                other = old.units[at]
                if (kind := likeness(other)) in seen:
                    continue
                seen.add(kind)
                tries -= 1
                new = pile.arrange([*old.units[:at], unit, *old.units[at + 1 :]])
                if not new or new.cost > old.cost:
                    continue
                if kind not in stuck and _insert(stackings, other, pile):
                    stackings[pile] = new
                    break
                stuck.add(kind)
                if (gain := difficulty(unit) - difficulty(other)) > (best[0] if best else 1e-9):
                    best = (gain, pile, new, other)
            else:
                continue
            break
        else:
            if best:
                stackings[best[1]] = best[2]
                queue.append(best[3])
            elif not _overstow(filling, unit):
                filling.left.append(unit)
                hopeless.add(like)


def _overstow(filling: Filling, unit: Unit) -> bool:
    """Place a unit at the price of overstows, if that is less than the cost of leaving it."""
    least, best = filling.left_over * difficulty(unit), None
    for pile, old in filling.stackings.items() if least > unit.count else ():
        if (new := pile.arrange([*old.units, unit])) and new.cost - old.cost < least:
            least, best = new.cost - old.cost, {pile: new}
    filling.stackings.update(best or {})
    return bool(best)


def likeness(unit: Unit) -> tuple[float, ...]:
    return unit.due, unit.shape, unit.plugs, unit.height, unit.weight // 2, unit.special


def _insert(stackings: dict[Pile, Stacking], unit: Unit, other_than: Pile | None) -> bool:
    for pile, old in stackings.items():
        top: Top = old.top
        if (
            pile is not other_than
            and top.level < len(pile.plugs)
            and top.height + unit.height <= pile.max_height + SLACK
            and (new := pile.arrange([*old.units, unit]))
            and new.cost <= old.cost
        ):
            stackings[pile] = new
            return True
    return False
