"""Which limit keeps more cargo off a ship that has been loaded full. The rules name it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace

from bayplan.model import Breach, Call, Container, Departure
from bayplan.model.vessel import BOTH
from bayplan.rules import judge
from bayplan.rules.exceeded import rule_in_words
from bayplan.rules.layout import layout_of

SLOTS, PLUGS = "slots", "plug"
_WORDS = {
    SLOTS: "slots",
    "draught": "her summer draught",
    "column_weight": "stack weights",
    "heavy_below": "heavy below light",
    "port_displacement": "a port's displacement",
    "port_draught": "a port's draught",
    "port_height": "a port's height",
    "statutory_gm": "GM",
}
# A stack that is stopped by any other rule has no slot for such a container.
_OF_A_STACK = (
    "stack_weight", "column_weight", "heavy_below", "lashing", "visibility", "port_height",
    "air_draught",
)  # fmt: skip
# Of the whole ship, those that neither ballast nor another stow would mend come first.
OF_WEIGHT = ("port_draught", "port_displacement", "draught", "displacement")
OF_THE_SHIP = (*OF_WEIGHT, "gm", "statutory_gm", "bending", "shear", "torsion", "balance")
_TELLING_SHARE = 0.05  # of her stacks: a rule that stops fewer is not what ends her load
_GROWTH = 3


def in_words(limit: str) -> str:
    return _WORDS.get(limit) or rule_in_words(limit)


def limit_of(call: Call, full: Departure, box: Container) -> str:
    """One more like `box` is put on each stack, and then on fewer, and she is judged."""
    dry, tops = replace(box, reefer=False), dict(_next_slots(call, full))
    stopped: dict[str, str] = {}
    for fault in sorted(_faults(call, full, dry, tops), key=lambda f: f.rule not in _OF_A_STACK):
        stopped |= {name: fault.rule for name in fault.containers if name in tops}
    # The planner keeps a margin, so more and more is added until the ship herself is over a limit.
    rest, amount = [name for name in tops if name not in stopped], 0
    while amount < (most := min(len(rest), len(full.left_ashore))):
        amount = min(most, _GROWTH * (amount + 1))
        some = (rest[at * len(rest) // amount] for at in range(amount))
        broken = {each.rule for each in _faults(call, full, dry, {n: tops[n] for n in some})}
        if rule := next((rule for rule in OF_THE_SHIP if rule in broken), None):
            return rule
    if box.reefer:
        stopped = {name: rule for name, rule in stopped.items() if _has_plug(call, tops[name])}
    tally = Counter(rule for rule in stopped.values() if rule in _OF_A_STACK)
    stacks = [site for site in call.vessel.sites if site.stack.plugs or not box.reefer]
    for rule, number in tally.most_common(1):
        if number >= _TELLING_SHARE * len(stacks):
            return rule
    return PLUGS if box.reefer else SLOTS


def _next_slots(call: Call, full: Departure) -> Iterator[tuple[str, str]]:
    """The lowest free 40 ft slot of each stack, after a name for a container in it."""
    stacks = layout_of(call.vessel, full.stowage).stacks
    for site in call.vessel.sites:
        level = max((each.level + 1 for each in stacks.get(site, ())), default=0)
        if level < len(site.stack.tiers) and not site.stack.only_end:
            yield f"on trial in {site.index}", site.position(level, BOTH)


def _has_plug(call: Call, position: str) -> bool:
    site, level, _ = call.vessel.slots[position]
    return bool(site.stack.plugs.get(site.stack.tiers[level]))


def _faults(
    call: Call, full: Departure, box: Container, more: Mapping[str, str]
) -> tuple[Breach, ...]:
    load = tuple(replace(box, id=name) for name in more)
    again = replace(call, arrival=full.stowage, load=load)
    positions = {**full.stowage.positions, **more}
    return judge(again, positions, (), full.ballast_t, full.arrival_ballast_t).verdict.faults
