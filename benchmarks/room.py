"""How much of what is said to be free can really be loaded: python -m benchmarks.room [PROFILE...]

For the longest pair of ports and one later leg, the voyage is planned again with 90% of each
figure, then 100%, 110% and so on, until something more stays ashore.
"""

from __future__ import annotations

import sys
import time
from collections.abc import Iterator
from math import ceil
from pathlib import Path

from bayplan.desk.outlook import plan_ahead
from bayplan.desk.room import CARGOES, room_to_json
from bayplan.formats.vessels.read import vessel_from_bytes
from bayplan.model import Voyage
from bayplan.planner import prepare
from bayplan.study.generate import generate_vessel
from tests.room_trials import all_sail, at_first_cutoff, with_shallow_port, without_hull

PERCENTS = range(90, 160, 10)
PORTS, PAIRS = 4, ((0, 3), (1, 2))


def voyages(profiles: list[str]) -> Iterator[tuple[str, Voyage]]:
    for name in profiles:
        ship = vessel_from_bytes(Path(name).read_bytes())
        yield Path(name).name, at_first_cutoff(ship, ports=PORTS, load=0.7, seed=11)
    if profiles:
        return
    for teu, load in ((700, 0.85), (1700, 0.6), (2400, 0.8)):
        ship, options = generate_vessel(teu), {"ports": PORTS, "load": load, "seed": teu}
        whole = at_first_cutoff(ship, special=True, **options)
        yield f"{teu} TEU", whole
        yield f"{teu} TEU, no hull", at_first_cutoff(without_hull(ship), **options)
        yield f"{teu} TEU, shallow port", with_shallow_port(whole)


def main() -> None:
    prepare()
    print(
        "| Ship | Answer, s | Calls | "
        + " | ".join(f"{kind}: said, loads" for kind in CARGOES)
        + " |"
    )
    for name, whole in voyages(sys.argv[1:]):
        outlook, start = plan_ahead(whole, []), time.process_time()
        pairs = room_to_json(whole, outlook)["pairs"]
        seconds = time.process_time() - start
        for pair in pairs:
            if (ends := (pair["call"], whole.ports.index(pair["pod"]))) not in PAIRS:
                continue
            cells = []
            for kind in CARGOES:
                found, most = pair[kind], "under 90%"
                for percent in PERCENTS if found["free"] else ():
                    count = ceil(percent * found["containers"] / 100)
                    if not all_sail(whole, outlook, pair, kind, count):
                        break
                    most = f"{percent}%"
                cells.append(
                    f"{found['free']:,} ({found['limit']}), {most if found['free'] else '-'}"
                )
            print(f"| {name} | {seconds:.1f} | {ends} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
