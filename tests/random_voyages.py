"""Small, awkward voyages that mix every kind of stack, cargo and limit."""

from dataclasses import replace

from bayplan.model import Balance, DangerousGoods, Forecast, Oversize, PortLimits, Rules
from tests.builders import afloat, box, vessel, voyage

PORTS = ("A", "B", "C", "D", "E")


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


def random_voyage(random, special=True):
    ship = random_vessel(random, special)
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
