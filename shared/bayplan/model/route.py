"""The order of the calls, and at which one a container leaves."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property


@dataclass(frozen=True)
class Route:
    ports: tuple[str, ...]
    loop: bool = False

    @cached_property
    def horizon(self) -> tuple[str, ...]:
        """The calls, and on a loop one more round, for cargo that stays past the last call."""
        ports = self.ports
        if not self.loop and len(set(ports)) == len(ports):
            return ports
        earlier = [call for call, port in enumerate(ports[:-1]) if port == ports[-1]]
        last_round = ports[earlier[-1] + 1 :] if earlier else ports
        return ports + last_round + tuple(dict.fromkeys(p for p in ports if p not in last_round))

    def next_calls(self, first: int) -> dict[str, int]:
        """Each port's first call from `first` on."""
        return {self.horizon[at]: at for at in range(len(self.horizon) - 1, first - 1, -1)}
