"""What a voyage's parts must agree on, beyond the form of each."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from math import inf

from bayplan.formats.cargo_json import repeated
from bayplan.model import Container, Forecast, Problem, Route, Voyage, route_at
from bayplan.model.call import rerouted
from bayplan.rules.layout import Layout
from bayplan.rules.stacking import unsupported


def voyage_problems(voyage: Voyage) -> Iterator[Problem]:
    route = Route(voyage.ports, voyage.loop)
    layout = Layout(voyage.vessel, voyage.on_board)
    for breach in (*layout.faults, *unsupported(layout)):
        yield Problem("on_board", breach.message)
    for box, _ in voyage.on_board:
        if box.pod not in voyage.ports:
            yield Problem(f"on_board ({box.id}).pod", _off_route(box.pod, route))
    yield from forecast_problems(voyage.forecast, route, "forecast")
    for port, limits in voyage.port_limits.items():
        if limits.max_displacement_t < inf and not voyage.vessel.hydrostatics:
            yield Problem(f"port_limits.{port}", "a displacement limit needs hydrostatics")

    aboard = dict(voyage.on_board.containers)
    for index, cutoff in enumerate(voyage.cutoffs):
        problems = list(cutoff_problems(voyage, index, aboard))
        for problem in problems:
            yield Problem(f"cutoffs[{index}].{problem.where}", problem.message)
        if any(problem.where in ("port", "ports") for problem in problems):
            return
        boxes = (rerouted(box, cutoff) for box in aboard.values())
        aboard = {box.id: box for box in boxes if box.pod != cutoff.port}
        aboard.update((box.id, box) for box in cutoff.containers)


def cutoff_problems(
    voyage: Voyage, index: int, aboard: Mapping[str, Container]
) -> Iterator[Problem]:
    """What is wrong with `voyage.cutoffs[index]`, for a ship that arrives with `aboard`."""
    cutoff, route = voyage.cutoffs[index], route_at(voyage, index)
    if index >= len(route.ports):
        yield Problem("port", f"the voyage has only {len(route.ports)} calls")
        return
    if route.ports[index] != cutoff.port:
        yield Problem("port", f"call {index + 1} is at {route.ports[index]}, not {cutoff.port}")
        return
    ahead = route.next_calls(index + 1)
    for name in repeated(cutoff.containers):
        yield Problem("containers", f"{name} is listed more than once")
    for at, box in enumerate(cutoff.containers):
        where = f"containers[{at}] ({box.id})"
        if box.id in aboard:
            yield Problem(where, "a container with this number is on board on arrival")
        if box.pod not in ahead:
            yield Problem(f"{where}.pod", _off_route(box.pod, route, cutoff.port))
    for name in sorted(cutoff.new_pods.keys() - aboard.keys()):
        yield Problem("new_pods", f"{name} is not on board")
    pods = {rerouted(box, cutoff).pod for box in aboard.values()}
    if cutoff.ports is not None or cutoff.new_pods or cutoff.dropped_ports:
        for pod in sorted(pods - ahead.keys() - {cutoff.port}):
            advice = "give that cargo a port ahead with dropped_ports or new_pods"
            yield Problem("ports", f"no call is left at {pod} for cargo on board: {advice}")
    yield from forecast_problems(cutoff.forecast or (), route, "forecast")


def forecast_problems(forecast: Iterable[Forecast], route: Route, where: str) -> Iterator[Problem]:
    for at, entry in enumerate(forecast):
        if entry.pol not in route.ports:
            yield Problem(f"{where}[{at}].pol", _off_route(entry.pol, route))
        elif entry.pod not in route.horizon[route.ports.index(entry.pol) + 1 :]:
            yield Problem(f"{where}[{at}].pod", _off_route(entry.pod, route, entry.pol))
        elif entry.call is not None and route.horizon[entry.call :][:1] != (entry.pol,):
            yield Problem(f"{where}[{at}].call", f"call {entry.call} is not at {entry.pol}")


def _off_route(port: str, route: Route, after: str = "") -> str:
    if port in route.ports:
        return (
            f'the ship does not call at {port} after {after}; if it sails a loop, set "loop": true'
        )
    return f"{port} is not on the route ({', '.join(dict.fromkeys(route.ports))})"
