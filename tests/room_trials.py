"""Loading what is said to be free, for the tests and the benchmark."""

from dataclasses import replace

from bayplan.desk.outlook import containers_for, made_up_numbers, plan_ahead, with_forecast_cutoffs
from bayplan.desk.room import CARGOES
from bayplan.model import Forecast, PortLimits
from bayplan.study.generate import generate_voyage


def at_first_cutoff(ship, **options):
    whole = generate_voyage(ship, **options)
    return replace(whole, cutoffs=whole.cutoffs[:1])


def without_hull(ship):
    return replace(ship, hull=None, bridge=None, lashings=())


def with_shallow_port(whole, spare_m=0.4):
    """Her third port has only so much more water than she needs."""
    deepest = max(each.condition.draught_aft_m for _, each in plan_ahead(whole, []))
    return replace(whole, port_limits={whole.ports[2]: PortLimits(max_draught_m=deepest + spare_m)})


def all_sail(whole, outlook, pair, kind, count):
    """Whether so many more leave nothing more ashore. They come with no forewarning."""
    cargo, at, listed = CARGOES[kind], pair["call"], with_forecast_cutoffs(whole)
    entry = Forecast(
        pair["pol"], pair["pod"], cargo.size_type, cargo.weight_kg, count, cargo.reefer
    )
    more = containers_for(entry, count, made_up_numbers(whole, "MORE"))
    cutoffs = list(listed.cutoffs)
    cutoffs[at] = replace(cutoffs[at], containers=(*cutoffs[at].containers, *more))
    loaded = plan_ahead(replace(listed, cutoffs=tuple(cutoffs)), outlook[:at])
    before, after = (sum(len(d.left_ashore) for _, d in calls) for calls in (outlook, loaded))
    return loaded[-1][1].ready and after <= before
