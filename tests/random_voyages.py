"""Awkward voyages that mix every kind of stack, cargo and limit."""

from dataclasses import replace

import bayplan
from bayplan.model import (
    Allocation,
    Balance,
    Consumables,
    DangerousGoods,
    Forecast,
    Hatch,
    Oversize,
    Pins,
    PortLimits,
    Rules,
)
from tests.builders import afloat, box, vessel, voyage

PORTS = ("A", "B", "C", "D", "E")
OPERATORS = ("OWN", "TWO", "SIX")


def random_vessel(random, special):
    hold, deck = random.choice([(3, 3), (4, 2), (2, 4), (3, 0), (0, 3)])
    ship = vessel(
        bays=random.choice([1, 2, 4]),
        rows=random.choice([1, 2, 3]),
        hatches=random.choice([1, 2]),
        hold=hold,
        deck=deck,
    )

    def stack(plain):
        tiers = plain.tiers[random.choice([0, 0, 0, 1]) :]
        fields = {"tiers": tiers}
        if random.random() < 0.4:
            fields["plugs"] = dict.fromkeys(tiers[: random.randint(1, 3)], random.choice([1, 2]))
        if random.random() < 0.6:
            fields["max_height_m"] = 2.62 * len(tiers) + random.choice([0, 0.6])
            fields["max_weight_20_t"] = random.choice([14, 24]) * len(tiers)
            fields["max_weight_40_t"] = random.choice([20, 29]) * len(tiers)
        if special:
            fields["tiers_45"] = tuple(t for t in tiers[random.randint(0, 2) :] if t > 80)
            fields["only_ft"] = random.choice([None] * 8 + [20, 40])
            fields["blocked"] = (random.choice(tiers),) if random.random() < 0.05 else ()
        return replace(plain, **fields)

    def hatch(plain):
        classes = ("8", "9") if special and random.random() < 0.3 else None
        deck, hold = (tuple(map(stack, side)) for side in (plain.deck, plain.hold))
        return replace(plain, deck=deck, hold=hold, hold_dg_classes=classes)

    ship = replace(
        ship, bays=tuple(replace(b, hatches=tuple(map(hatch, b.hatches))) for b in ship.bays)
    )
    kind = random.choice(["free", "balance", "afloat", "no tanks"])
    if kind == "free" or len(ship.bays) == 1:
        return ship
    if kind == "balance":
        return replace(ship, balance=Balance(1.0 if hold else 1e6, 1.5, 1.5))
    ship = afloat(ship, lcg_m=random.choice([0.3, 1.0]), km_m=random.choice([7.0, 9.0]))
    return ship if kind == "afloat" else replace(ship, tanks=())


def with_singles(random, ship):
    """Some stacks have one end only, some lack one at the top, and some stand on single slots."""

    def stack(plain, singles):
        kind, (low, *rest) = random.randrange(8), plain.tiers
        end = random.choice(["fore", "aft"])
        if kind == 0 and not plain.only_ft:
            return replace(plain, only_end=end, tiers_45=())
        if kind == 1:
            return replace(plain, no_40=plain.tiers[-1:], **{f"no_{end}": plain.tiers[-1:]})
        if kind in (2, 3) and rest and low < 80 and not (plain.blocked or plain.only_ft):
            lower = {"tiers": (low,), "plugs": {}, "max_height_m": 2.591, "only_end": end}
            singles.append(replace(plain, **lower))
            plugs = {tier: count for tier, count in plain.plugs.items() if tier != low}
            heights = {"base_m": plain.base_m + 2.591, "max_height_m": plain.max_height_m - 2.591}
            return replace(plain, tiers=tuple(rest), plugs=plugs, **heights)
        return plain

    def bay(plain):
        hatches, under = [], []
        for at, hatch in enumerate(plain.hatches):
            singles = []
            deck, hold = (
                tuple(stack(s, singles) for s in side) for side in (hatch.deck, hatch.hold)
            )
            hatches.append(replace(hatch, deck=deck, hold=hold))
            lids = (f"{plain.number:03}-{at}",)
            own = Hatch((), tuple(singles), hatch.hold_dg_classes, lids)
            under += [own] if singles else []
        return replace(plain, hatches=(*hatches, *under))

    return replace(ship, bays=tuple(map(bay, ship.bays)), column_weights=True)


def random_box(random, name, pod, special):
    size = random.choice(["22G1", "22G1", "42G1", "45G1", "45G1", "25G1"][: 6 if special else 5])
    fields = {"reefer": random.random() < 0.12}
    if special:
        kind = random.randrange(24)
        if kind == 0:
            size = "L5G1"
        elif kind in (1, 2):
            fields["dg"] = (DangerousGoods(random.choice(["3", "5.1", "8", "9", "2.1"])),)
        elif kind == 3:
            fields["oversize"] = Oversize(**{random.choice(["top_cm", "left_cm", "front_cm"]): 40})
        elif kind == 4:
            fields["stow"] = random.choice(["deck", "hold"])
        elif kind == 5:
            fields["top_only"] = True
    return box(name, pod, size, random.randint(25, 300) / 10, **fields)


def random_voyage(random, special=True, singles=False):
    ship = random_vessel(random, special)
    if singles and random.random() < 0.4:
        ship = with_singles(random, ship)
    size = ship.teu * random.choice([0.1, 0.3, 0.5])
    loads = [
        [
            random_box(random, f"{port}{n}", random.choice(PORTS[at + 1 :]), special)
            for n in range(random.randint(0, round(size)))
        ]
        for at, port in enumerate(PORTS[:4])
    ]
    forecast = tuple(
        Forecast(pol, pod, "42G1", 15_000, random.randint(0, ship.teu // 6), random.random() < 0.2)
        for at, pol in enumerate(PORTS[1:4], start=1)
        for pod in PORTS[at + 1 :]
    )
    limits = {}
    if special and random.random() < 0.2:
        limits[random.choice(PORTS)] = PortLimits(max_deck_height_m=6.0)
    return voyage(
        *loads,
        ship=ship,
        ports=PORTS,
        forecast=forecast if random.random() < 0.7 else (),
        rules=Rules(heavy_below=random.random() < 0.3),
        port_limits=limits,
    )


def awkward_voyage(random, ship):
    """A generated voyage, perhaps round a loop, with many lone 20 ft or an odd forecast."""
    small = ship.teu <= 1500
    whole = bayplan.generate_voyage(
        ship,
        ports=random.randint(3, 5) if small else 3,
        load=random.choice([0.3, 0.6, 0.8, 0.9, 1.0] if small else [0.3, 0.6, 0.85]),
        forecast_error=random.choice([0, 0.3, 1]),
        special=random.random() < 0.8,
        rounds=random.choice([0, 0, 1, 2]) if ship.teu <= 500 else 0,
        seed=random.randrange(2**31),
    )
    odd = random.choice(["as it is", "as it is", "none", "tenfold", "all reefers", "weightless"])
    changes = {"all reefers": {"reefer": True}, "weightless": {"weight_kg": 100}}.get(odd, {})
    forecast = tuple(
        replace(entry, count=entry.count * (10 if odd == "tenfold" else 1), **changes)
        for entry in (() if odd == "none" else whole.forecast)
    )
    if random.random() < 0.3:  # 20 ft of other heights pair badly

        def odd_height(each):
            lone = each.length_ft == 20 and random.random() < 0.3
            size = random.choice(["25", "20", "28"]) + each.size_type[2:]
            return replace(each, size_type=size) if lone else each

        lists = (tuple(map(odd_height, cutoff.containers)) for cutoff in whole.cutoffs)
        cutoffs = (replace(c, containers=b) for c, b in zip(whole.cutoffs, lists, strict=True))
        whole = replace(whole, cutoffs=tuple(cutoffs))
    if fuel_t := random.choice([0, 0.7]) * sum(
        t.capacity_t for t in ship.tanks if t.kind == "fuel"
    ):
        bunkers = Consumables(fuel_t, burn_t=random.uniform(0, 0.6) * fuel_t)
        whole = replace(whole, consumables=dict.fromkeys(whole.ports, bunkers))
    return replace(whole, forecast=forecast)


def with_trade(random, whole):
    """Half of the voyages get values, priorities, empties, bookings and operators' allocations."""
    if random.random() < 0.5:
        return whole
    valued = random.choice([0, 0.3, 1])

    def value():
        return random.choice([0, 0.5, 3, 40, 100, 900, 1e7]) if random.random() < valued else None

    def traded(each):
        fields = {
            "value": value(),
            "must_go": random.random() < 0.05,
            "priority": random.choice([None, None, 1, 2, 4, 5]),
            "rolled": random.random() < 0.05,
            "transhipment": random.random() < 0.1,
            "booking": random.choice([None, f"{each.pod}-{random.randrange(4)}"]),
            "operator": random.choice(OPERATORS),
        }
        if random.random() < 0.15 and not (each.dg or each.reefer or each.oversize):
            fields |= {"empty": True, "weight_kg": 2000 * each.teu}
        return replace(each, **fields)

    teu = whole.vessel.teu
    shares = (
        Allocation(teu=random.randint(0, teu // 2)),
        Allocation(tonnes=random.uniform(0, 5 * teu), plugs=random.randint(0, 3)),
    )
    return replace(
        whole,
        cutoffs=tuple(
            replace(c, containers=tuple(map(traded, c.containers))) for c in whole.cutoffs
        ),
        forecast=tuple(replace(entry, value=value()) for entry in whole.forecast),
        allocations=dict(zip(OPERATORS[1 : random.randint(1, 3)], shares, strict=False)),
    )


def wildly_pinned(random, call, departure):
    """The call again, with a few containers pinned to any slots of their length."""
    cargo, slots = [*call.through.containers.values(), *call.load], {}
    for each in random.sample(cargo, min(len(cargo), random.randint(1, 2))):
        ends = 1 if each.length_ft == 20 else 2
        if places := [at for at, slot in call.vessel.slots.items() if len(slot.ends) == ends]:
            slots[each.id] = random.choice(places)
    previous = random.choice([{}, departure.stowage.positions])
    return replace(call, pins=Pins(slots), previous=previous)


def revised(random, call, departure):
    """The call again, with a changed list and with pins that its plan shows can be kept."""
    positions, slots = departure.stowage.positions, call.vessel.slots
    pinned = [each.id for each in call.load if each.id in positions and random.random() < 0.05]
    stacks = {slots[positions[name]].site for name in pinned}
    free = [
        b for b in call.load if b.id not in positions or slots[positions[b.id]].site not in stacks
    ]
    if any(slots[positions[name]].site.on_deck for name in pinned):
        free = [each for each in free if each.id not in positions]  # they may shelter a pinned one
    cancelled = {each.id for each in free if random.random() < 0.1}
    late = [
        replace(each, id=f"L{each.id}", weight_kg=random.randint(2500, 30000))
        for each in call.load
        if random.random() < 0.1
    ]
    used = {slots[at].site.block for at in positions.values()}
    spare = sorted(call.vessel.blocks.keys() - used)
    blocks = random.sample(spare, min(len(spare), random.randint(0, 2)))
    pins = Pins(
        slots={name: positions[name] for name in pinned},
        blocks={block: random.choice(call.load).pod for block in blocks[:1] if call.load},
        empty=tuple(blocks[1:]),
    )
    load = (*(each for each in call.load if each.id not in cancelled), *late)
    return replace(call, load=load, pins=pins, previous=positions)
