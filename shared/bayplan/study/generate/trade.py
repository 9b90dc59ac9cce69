"""A voyage for a ship: who ships how much to whom, and how well it is forecast."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import count
from random import Random

from bayplan.formats.limits import MAX_CALLS
from bayplan.model import Container, Cutoff, Forecast, InputError, Problem, Stowage, Vessel, Voyage
from bayplan.study.generate.arrival import arrival_cargo
from bayplan.study.generate.cargo import container_number, draw, maybe_special, teu_of

# UN/LOCODEs, westbound round the world.
PORTS = (
    "KRPUS", "CNTAO", "CNSHA", "CNNGB", "TWKHH", "CNYTN", "VNCMT", "SGSIN", "MYPKG", "LKCMB",
    "INNSA", "AEJEA", "SAJED", "EGPSD", "GRPIR", "ITGOA", "ESVLC", "ESALG", "FRLEH", "GBFXT",
    "BEANR", "NLRTM", "DEHAM", "USNYC", "USSAV", "COCTG", "PABLB", "USLGB", "CAVAN", "JPYOK",
)  # fmt: skip
_MAX_TEU_CALLS = 1_500_000  # keeps the file within the limit on size, and numbers within 6 digits
_WEIGHT_CLASS_KG = 6000

Demand = dict[str, dict[str, float]]  # TEU by port of loading, then by port of discharge


def generate_voyage(
    vessel: Vessel,
    *,
    ports: int = 5,
    load: float = 0.8,
    forecast_error: float = 0.2,
    special: bool = False,
    rounds: int = 0,
    on_board: bool = False,
    seed: int = 0,
) -> Voyage:
    """A voyage whose fullest leg takes `load` of the ship's TEU.

    Each port pair's forecast is off by up to `forecast_error`. With `rounds` of 1 or more the
    ports are a loop, sailed that often with the same cargo. `special` adds 45 ft, dangerous,
    out-of-gauge and restricted containers. `on_board` needs a ship from `generate_vessel`.
    """
    if problems := list(_problems(vessel, ports, load, forecast_error, rounds)):
        raise InputError(*problems)
    random, names, peak = Random(seed), PORTS[:ports], load * vessel.teu
    arriving, demand = (
        _loop(random, names, peak) if rounds else _line(random, names, peak, on_board)
    )
    serials = count(1)

    def numbered(box: Container) -> Container:
        return replace(box, id=container_number(next(serials)))

    placed = arrival_cargo(random, vessel, arriving) if on_board else ()
    arrival = Stowage.of((numbered(box), position) for box, position in placed)
    lists = {pol: _load_list(random, pol, teu, special) for pol, teu in demand.items()}
    forecast = (
        entry
        for pol, boxes in lists.items()
        if rounds or pol != names[0]
        for entry in _forecast(random, pol, boxes, forecast_error)
    )
    cutoffs = (
        Cutoff(pol, tuple(map(numbered, boxes)))
        for _ in range(rounds or 1)
        for pol, boxes in lists.items()
    )
    given = {"ports": ports, "load": load, "forecast_error": forecast_error, "special": special}
    return Voyage(
        f"G{vessel.teu}-{seed}",
        vessel,
        names * (rounds or 1),
        tuple(cutoffs),
        tuple(forecast),
        arrival,
        loop=bool(rounds),
        notes={"generated": {**given, "rounds": rounds, "on_board": on_board, "seed": seed}},
    )


def _problems(
    vessel: Vessel, ports: int, load: float, error: float, rounds: int
) -> Iterator[Problem]:
    for name, value, low, high in (
        ("ports", ports, 2, len(PORTS)),
        ("load", load, 0.05, 1),
        ("forecast_error", error, 0, 1),
        ("rounds", rounds, 0, MAX_CALLS // max(ports, 1)),
    ):
        if not low <= value <= high:
            yield Problem(name, f"must be {low} to {high}, not {value}")
    if vessel.teu * ports * rounds > _MAX_TEU_CALLS:
        yield Problem("rounds", f"TEU times calls may be at most {_MAX_TEU_CALLS:,}")


def _shared_out(random: Random, teu: float, pods: Sequence[str]) -> dict[str, float]:
    pull = [random.uniform(0.3, 1.7) for _ in pods]
    return {pod: teu * part / sum(pull) for pod, part in zip(pods, pull, strict=True)}


def _line(
    random: Random, names: Sequence[str], peak: float, on_board: bool
) -> tuple[dict[str, float], Demand]:
    """The cargo on arrival, and loads that fill the ship again at each port."""
    arriving = _shared_out(random, 0.95 * peak if on_board else 0, names)
    aboard, demand = dict(arriving), {}
    for at, pol in enumerate(names[:-1]):
        del aboard[pol]
        wanted = peak * (random.uniform(0.95, 1) if at else 1) - sum(aboard.values())
        demand[pol] = _shared_out(random, max(0, wanted), names[at + 1 :])
        aboard = {pod: teu + demand[pol][pod] for pod, teu in aboard.items()}
    return arriving, demand


def _loop(random: Random, names: Sequence[str], peak: float) -> tuple[dict[str, float], Demand]:
    """The cargo that an earlier round leaves on board, and one round's loads."""
    size = len(names)
    ahead = [[names[(at + hops) % size] for hops in range(1, size)] for at in range(size)]
    flows = [_shared_out(random, random.uniform(0.7, 1.3), pods) for pods in ahead]
    legs: list[Counter[str]] = [Counter() for _ in names]  # by the port that the leg starts from
    for at, flow in enumerate(flows):
        for hops, (pod, teu) in enumerate(flow.items(), 1):
            for leg in range(at, at + hops):
                legs[leg % size][pod] += teu  # type: ignore[assignment]
    scale = peak / max(leg.total() for leg in legs)
    demand = {
        pol: {pod: scale * teu for pod, teu in flow.items()}
        for pol, flow in zip(names, flows, strict=True)
    }
    return {pod: scale * legs[-1][pod] for pod in names}, demand


def _load_list(
    random: Random, pol: str, teu_by_pod: Mapping[str, float], special: bool
) -> list[Container]:
    boxes, left = [], 0.0
    for pod, teu in teu_by_pod.items():
        left += teu
        while left >= 1:
            box = replace(draw(random, pod, None if left >= 2 else 20), pol=pol)
            boxes.append(maybe_special(random, box) if special else box)
            left -= teu_of(box)
    random.shuffle(boxes)
    return boxes


def _forecast(
    random: Random, pol: str, boxes: Sequence[Container], error: float
) -> Iterator[Forecast]:
    classes: dict[tuple[str, str, bool, float], list[float]] = {}
    for box in boxes:
        size_type = box.size_type if box.reefer else f"{box.size_type[:2]}G1"
        key = (box.pod, size_type, box.reefer, box.weight_kg // _WEIGHT_CLASS_KG)
        classes.setdefault(key, []).append(box.weight_kg)
    off = {pod: random.uniform(1 - error, 1 + error) for pod in sorted({b.pod for b in boxes})}
    carried = 0.0  # rounding goes on to the next class, so that a port pair's total is kept
    for (pod, size_type, reefer, _), weights in sorted(classes.items()):
        carried += len(weights) * off[pod]
        if (expected := round(carried)) > 0:
            carried -= expected
            mean_kg = round(sum(weights) / len(weights), -2)
            yield Forecast(pol, pod, size_type, mean_kg, expected, reefer)
