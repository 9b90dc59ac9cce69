"""The order of a ship's calls, as far as its files show it."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import pairwise

from bayplan.formats.limits import MAX_CALLS
from bayplan.formats.terminal.file import TerminalFile, refusal

Load = tuple[str | None, TerminalFile]  # with its port, if that is known


def infer_rotation(
    arrival: TerminalFile | None, loads: Sequence[Load], forecast: Sequence[tuple[str, str]] = ()
) -> tuple[str, ...]:
    """A port comes before those that it loads for, and what stands on top leaves first."""
    aboard = [row.box.pod for row in arrival.rows] if arrival else []
    loading = [port for port, _ in loads if port]
    trades = {(port, row.box.pod) for port, file in loads for row in file.rows if port}
    trades.update(forecast)
    rotation = _first_calls(arrival, aboard, loading)
    named = [row.box.pod for _, file in loads for row in file.rows]
    ports = [*loading, *aboard, *named, *(port for trade in forecast for port in trade)]
    left = [port for port in dict.fromkeys(ports) if port and port not in rotation]
    if len(left) > MAX_CALLS:
        raise refusal(f"the files name {len(left):,} ports; the limit is {MAX_CALLS}")
    if not rotation:
        raise refusal("the files do not say which port is first: give the rotation with --ports")
    above, stowed = _stacking(arrival), set(aboard)

    def lateness(port: str) -> tuple[bool, bool, int]:
        waits = any((other, port) in trades for other in left if other != port)
        buried = sum(above[other, port] - above[port, other] for other in left)
        return waits, port not in stowed, buried

    while left:
        rotation.append(min(left, key=lateness))
        left.remove(rotation[-1])
    return tuple(rotation)


def _first_calls(arrival: TerminalFile | None, aboard: list[str], loading: list[str]) -> list[str]:
    if not arrival:
        return loading[:1]
    # A BAPLIE's own port is the one that the ship has left, unless there is still work for it.
    here, after = arrival.header.port, arrival.header.next_port
    calls = [here] if here and (here in aboard or here in loading) else []
    if after and after != here:
        calls.append(after)
    above = _stacking(arrival)
    on_top = sorted(
        dict.fromkeys(aboard),
        key=lambda port: sum(n for (_, low), n in above.items() if low == port),
    )
    return calls or on_top[:1] or loading[:1]


def _stacking(arrival: TerminalFile | None) -> Counter[tuple[str, str]]:
    """How often cargo for one port stands on cargo for another, in a stack or on a hatch."""
    columns: dict[tuple[int, str], list[tuple[int, str]]] = defaultdict(list)
    for row in arrival.rows if arrival else ():
        if at := row.position:
            bay = int(at[:3])
            for half in (bay,) if bay % 2 else (bay - 1, bay + 1):
                columns[half, at[3:5]].append((int(at[5:]), row.box.pod))
    above: Counter[tuple[str, str]] = Counter()
    for column in columns.values():
        for (_, lower), (_, upper) in pairwise(sorted(column)):
            if upper != lower:
                above[upper, lower] += 1
    return above
