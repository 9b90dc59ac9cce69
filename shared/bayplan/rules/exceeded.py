"""Every limit that a departure exceeds, whether that fails it or only warns."""

from __future__ import annotations

from typing import NamedTuple

from bayplan.model import Breach, Departure
from bayplan.rules.checks import NAMES

ON_ESTIMATES, ON_ARRIVAL = "on estimated data, ", "on arrival, "  # how such a message starts
# Advice, and what is wrong with a plan as a file. Any other rule is a limit, so none is missed.
_NO_LIMITS = frozenset({
    "ballast", "departures", "file", "handling", "manifest", "no_slot", "pin", "port",
    "shift_count", "slot", "stowage_category", "support", "voyage", "prestow", "yard", "no_value",
})  # fmt: skip
_SHARES = ("shear", "bending", "torsion", "lashing")
_WORDS = NAMES | {
    "air_draught": "air draught",
    "blocked": "cargo in blocked slots",
    "single_slots": "cargo over empty 20 ft slots",
    "statutory_gm": "statutory least GM",
    "stow": "stowage on or under deck",
    "top_only": "cargo on a top-only container",
    "column_weight": "20 ft column weight",
    "deck_dg": "dangerous goods on deck",
    "fuel": "fuel for the leg",
    "ignition": "flammables by a source of ignition",
    "near": "cargo by heat or living quarters",
    "heavy_lift": "a shift of breakbulk",
    "hold_dg": "dangerous goods in a hold",
    "port_displacement": "the port's displacement limit",
    "port_draught": "the port's draught limit",
    "port_height": "the port's height limit",
    "pumping": "pumping time in port",
    "sea_pumping": "pumping time at sea",
    "stack_weight": "stack weight",
    "twenty_on_forty": "20 ft on 40 ft",
    "forty_five": "45 ft slots",
    "only_ft": "slot length",
    "plug": "reefer plugs",
}


class Exceeded(NamedTuple):
    rule: str
    text: str  # a few words, for a header
    estimated: bool
    on_arrival: bool  # and not as she sails


def rule_in_words(rule: str) -> str:
    return _WORDS.get(rule, rule.replace("_", " "))


def exceeded(departure: Departure) -> tuple[Exceeded, ...]:
    """One for each rule: faults first, then those on her own data, then the estimates."""
    verdict, by_rule = departure.verdict, dict[str, list[Breach]]()
    warnings = sorted(verdict.warnings, key=lambda each: each.message.startswith(ON_ESTIMATES))
    for breach in (*verdict.faults, *warnings):
        if breach.rule not in _NO_LIMITS:
            by_rule.setdefault(breach.rule, []).append(breach)
    return tuple(_summed_up(departure, rule, breaches) for rule, breaches in by_rule.items())


def _summed_up(departure: Departure, rule: str, breaches: list[Breach]) -> Exceeded:
    messages = [breach.message for breach in breaches]
    estimated = all(message.startswith(ON_ESTIMATES) for message in messages)
    on_arrival = all(each.removeprefix(ON_ESTIMATES).startswith(ON_ARRIVAL) for each in messages)
    ends = [end for end in (departure.condition, departure.arrival_condition) if end]
    text = rule_in_words(rule)
    if rule in _SHARES and (share := max(getattr(end, rule) or 0 for end in ends)) > 1:
        text += f" {share:.0%}" if share >= 1.005 else f" {share:.1%}"
    elif rule == "gm" and (gms := [end.gm_m for end in ends if end.gm_m is not None]):
        text += f", at {min(gms):.2f} m"
    elif rule == "list" and (lists := [end.list_deg for end in ends if end.list_deg]):
        worst = max(lists, key=abs)
        text += f" {abs(worst):.2f}° to {'port' if worst < 0 else 'starboard'}"
    elif rule == "trim" and (end := ends[-1 if on_arrival else 0]).trim_m is not None:
        text += f" {abs(end.trim_m):.2f} m by the {'head' if end.trim_m < 0 else 'stern'}"
    elif len(breaches) > 1 and breaches[0].containers:
        text += f" in {len(breaches):,} places"
    return Exceeded(rule, text + " on arrival" * on_arrival, estimated, on_arrival)
