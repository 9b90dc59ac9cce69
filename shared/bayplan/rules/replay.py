"""A voyage's calls, opened one after another on the departures of a plan."""

from __future__ import annotations

from bayplan.model import Call, Departure, Plan, Voyage, open_call


def calls_of(voyage: Voyage, plan: Plan) -> list[tuple[Call, Departure]]:
    """Each departure of `plan` with its call; the failed one comes last."""
    departures = (*plan.departures, plan.failure) if plan.failure else plan.departures
    arrivals = (voyage.on_board, *(departure.stowage for departure in departures))
    return [
        (open_call(voyage, index, arrivals[index]), departure)
        for index, departure in enumerate(departures)
    ]
