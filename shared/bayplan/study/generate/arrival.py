"""Cargo on board at the start: level, upright and without overstows."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from random import Random

from bayplan.model import Bay, Container, Site, Stack, Vessel
from bayplan.model.vessel import AFT, BOTH, FORE
from bayplan.study.generate.cargo import draw, teu_of

_TWENTY_STACKS = 0.21  # the share of TEU that the mix has in 20 ft containers


def arrival_cargo(
    random: Random, vessel: Vessel, teu_by_pod: Mapping[str, float]
) -> Iterator[tuple[Container, str]]:
    """Unnumbered containers and their positions. `teu_by_pod` is in the order of the calls.

    Every bay is as full as the next, and port mirrors starboard. Whole hatches go to one port,
    the last port first, so that cargo on top never leaves later than cargo under it.
    """
    share = sum(teu_by_pod.values()) / vessel.teu
    groups = [group for bay in vessel.bays for group in _mirrored_hatches(vessel, bay, share)]
    random.shuffle(groups)
    owed = [(pod, teu) for pod, teu in teu_by_pod.items() if teu]
    pod, left = "", 0.0
    for twins, high in (pile for group in groups for pile in group):
        while left <= 0 and owed:
            pod, more = owed.pop()
            left += more
        for level, ends, box in _pile(random, twins[0].stack, high, pod):
            for site in twins:
                left -= teu_of(box)
                yield box, site.position(level, ends)


def _mirrored_hatches(vessel: Vessel, bay: Bay, share: float) -> list[list[tuple[list[Site], int]]]:
    """For each hatch with its mirror image: stacks with their twins, and how high to fill them."""
    sites = [site for site in vessel.sites if site.bay is bay]
    twins: dict[tuple[bool, float], list[Site]] = {}
    for site in sites:
        twins.setdefault((site.on_deck, abs(site.stack.tcg_m)), []).append(site)
    cells = sorted(
        (key[0], pair[0].stack.base_m + 2.6 * level, key)
        for key, pair in twins.items()
        for level in range(len(pair[0].stack.tiers))
    )
    heights, room = dict.fromkeys(sorted(twins), 0), share * sum(len(s.stack.tiers) for s in sites)
    for *_, key in cells:
        if room > 0:
            heights[key] += 1
            room -= len(twins[key])
    groups: dict[str, list[tuple[list[Site], int]]] = {}
    for key, high in heights.items():
        groups.setdefault(twins[key][0].hatch_id, []).append((twins[key], high))
    return list(groups.values())


def _pile(
    random: Random, stack: Stack, high: int, pod: str
) -> Iterator[tuple[int, tuple[int, ...], Container]]:
    """A stack of one length, heavy below, within its limits."""
    length = 20 if random.random() < _TWENTY_STACKS else 40
    boxes = sorted((draw(random, pod, length) for _ in range(high)), key=lambda b: -b.weight_kg)
    height_m, weight_t = 0.0, 0.0
    for level, box in enumerate(boxes):
        columns = (FORE, AFT) if length == 20 else (BOTH,)
        if box.reefer and stack.plugs.get(stack.tiers[level], 0) < len(columns):
            box = replace(box, size_type=f"{box.size_type[:2]}G1", reefer=False, temperature_c=None)
        if height_m + box.height_m + 2.591 * (high - level - 1) > stack.max_height_m:
            box = replace(box, size_type=f"{box.size_type[0]}2{box.size_type[2:]}")
        height_m, weight_t = height_m + box.height_m, weight_t + box.weight_t
        if weight_t > (stack.max_weight_20_t if length == 20 else stack.max_weight_40_t):
            return
        for ends in columns:
            yield level, ends, box
