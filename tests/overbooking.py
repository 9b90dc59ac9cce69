"""Overbooked ships, and bounds on the value that they can carry."""

from dataclasses import replace
from itertools import count
from random import Random

from ortools.linear_solver import pywraplp

from bayplan.model import Cutoff, Forecast, Voyage
from bayplan.rules.afloat import Booklet
from bayplan.study.generate.cargo import draw

PORTS = tuple("ABCDEF")
OVERBOOKED = 1.2
USUAL_VALUE = 500  # of a TEU, where a shift costs 1


def bookings(random, pol, pod, teu, rate=1.0, heavy=False, reefers=True):
    """A port pair's list, in bookings of up to six like containers at one price."""
    boxes, numbers = [], count()
    while teu > 0:
        kind = draw(random, pod, plug=reefers)
        if heavy:
            kind = replace(kind, weight_kg=random.uniform(20_000, 29_000), empty=False)
        worth = rate * USUAL_VALUE * kind.teu**0.7 * random.lognormvariate(0, 0.5)
        worth *= 0.2 if kind.empty else 2 if kind.reefer else 1
        booking = f"{pol}{pod}{len(boxes)}"
        for _ in range(random.randint(1, 6)):
            weight_kg = round(kind.weight_kg * (1 if kind.empty else random.uniform(0.97, 1.03)))
            facts = {"weight_kg": weight_kg, "pol": pol, "booking": booking, "value": round(worth)}
            boxes.append(replace(kind, id=f"{pol}{pod}-{next(numbers)}", **facts))
            teu -= kind.teu
    return boxes


def one_call(ship, seed, teu=None, **kinds):
    """A fifth more than her slots, or else `teu`, for three ports."""
    random, each = Random(seed), (teu or OVERBOOKED * ship.teu) / 3
    load = [box for pod in PORTS[1:4] for box in bookings(random, "A", pod, each, **kinds)]
    return Voyage(f"O{seed}", ship, PORTS[:4], (Cutoff("A", tuple(load)),))


def heavy_call(ship, seed):
    """A fifth more than her deadweight, in containers of 20 to 29 t."""
    voyage = one_call(ship, seed, 2 * ship.teu, heavy=True)
    load, tonnes = list(voyage.cutoffs[0].containers), OVERBOOKED * deadweight_t(ship)
    Random(seed).shuffle(load)
    kept = [box for box in load if (tonnes := tonnes - box.weight_t) > 0]
    return replace(voyage, cutoffs=(Cutoff("A", tuple(kept)),))


def line(ship, seed, error=0.3):
    """Five ports whose fullest leg is overbooked. Each pair has its own rate, and its forecast is
    off by up to `error`."""
    random, ports = Random(seed), PORTS[:5]
    pairs = [(at, to) for at in range(len(ports)) for to in range(at + 1, len(ports))]
    demand = {pair: random.uniform(0.3, 1.7) for pair in pairs}
    fullest = max(sum(d for (at, to), d in demand.items() if at <= leg < to) for leg in range(4))
    lists, forecast = [[] for _ in ports[:-1]], []
    for (at, to), share in demand.items():
        teu, rate = OVERBOOKED * ship.teu * share / fullest, random.lognormvariate(0, 0.4)
        lists[at] += bookings(random, ports[at], ports[to], teu, rate)
        off = teu * random.uniform(1 - error, 1 + error)
        forecast += _entries(bookings(random, ports[at], ports[to], off, rate)) if at else ()
    for load in lists:
        random.shuffle(load)
    cutoffs = tuple(Cutoff(port, tuple(load)) for port, load in zip(ports, lists, strict=False))
    return Voyage(f"L{seed}", ship, ports, cutoffs, tuple(forecast))


def _entries(boxes):
    """By size, plug, and the cheap or the dear half."""
    groups = {}
    for box in sorted(boxes, key=lambda box: box.value):
        groups.setdefault((box.size_type[:2], box.reefer), []).append(box)
    halves = (h for g in groups.values() for h in (g[: len(g) // 2], g[len(g) // 2 :]) if h)
    return [
        Forecast(
            half[0].pol, half[0].pod, half[0].size_type,
            round(sum(box.weight_kg for box in half) / len(half)), len(half), half[0].reefer,
            value=round(sum(box.value for box in half) / len(half)),
        )
        for half in halves
    ]  # fmt: skip


def with_values(voyage, value_of):
    """The lists valued by `value_of(place, container)`, and a forecast without values."""

    def valued(cutoff):
        boxes = (replace(box, value=value_of(at, box)) for at, box in enumerate(cutoff.containers))
        return replace(cutoff, containers=tuple(boxes))

    cutoffs = tuple(map(valued, voyage.cutoffs))
    forecast = tuple(replace(entry, value=None) for entry in voyage.forecast)
    return replace(voyage, cutoffs=cutoffs, forecast=forecast)


def first_come(voyage):
    """Each list is served in its order, for as long as there is room."""
    return with_values(voyage, lambda place, box: box.teu * max(10_000 - 5 * place, 100))


def value_carried(voyage, plan):
    ashore = {entry.id for departure in plan.departures for entry in departure.left_ashore}
    lists = (cutoff.containers for cutoff in voyage.cutoffs[: len(plan.departures)])
    return sum(box.value for load in lists for box in load if box.id not in ashore)


def deadweight_t(ship):
    """For cargo at her summer draught, with no fuel and no ballast."""
    fixed = sum(each.weight_t for each in (*ship.hull.lightship, *ship.hull.constants))
    return Booklet(ship).displacement_at(ship.particulars.draught_m) - fixed


def linear_bound(voyage):
    """The first list's most value within her slots, plugs and deadweight, if boxes could be cut."""
    ship, load = voyage.vessel, voyage.cutoffs[0].containers
    plugs = sum(sum(site.stack.plugs.values()) for site in ship.sites)
    teu, tonnes = ship.teu, deadweight_t(ship) if ship.hull else None
    solver = pywraplp.Solver.CreateSolver("GLOP")
    shares = [(box, solver.NumVar(0, 1, "")) for box in load]
    for most, use in ((teu, "teu"), (tonnes, "weight_t"), (plugs, "reefer")):
        if most is not None:
            solver.Add(solver.Sum(float(getattr(box, use)) * x for box, x in shares) <= most)
    solver.Maximize(solver.Sum(box.value * x for box, x in shares))
    assert solver.Solve() == solver.OPTIMAL
    return solver.Objective().Value()


def split_bookings(load, departure):
    aboard = departure.stowage.positions
    sailing = {box.booking for box in load if box.id in aboard}
    return sailing & {box.booking for box in load if box.id not in aboard}
