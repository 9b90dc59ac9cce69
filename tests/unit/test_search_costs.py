"""The compiled search against the rules, which stay plain Python."""

from collections import Counter
from dataclasses import replace
from random import Random

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from bayplan.model import Costs, LeftAshore, Settings, Stowage, open_call
from bayplan.model.costs import PRACTICE
from bayplan.planner import plan_call
from bayplan.planner.arrival.condition import Arrival
from bayplan.planner.assembly.search import steps
from bayplan.planner.assembly.searching import Search
from bayplan.planner.messages import Notes
from bayplan.rules import judge
from bayplan.rules.lashing import lashing_shares, standard_securing
from bayplan.rules.layout import layout_of
from bayplan.rules.seamanship import seamanship
from tests.random_voyages import random_voyage

STABILITY = {"deck_to_hold", "side_to_side", "fore_to_aft", "trim", "list", "gm", "shear"}
SEARCHED = ("long_crane", *PRACTICE)


def stirred(seed, **costs):
    """The second call of a random voyage, after a search so hot that it stands anyhow."""
    voyage = replace(random_voyage(Random(seed)), costs=Costs(**costs))
    first = plan_call(open_call(voyage, 0, voyage.on_board), Settings())
    call = open_call(voyage, 1, first.stowage if first.ready else Stowage())
    arrival = Arrival(call, fill_gaps=False)
    search = Search(arrival, Notes(seed, None), {}, arrival.cargo.pair_up(arrival.loose.values()))
    table = search.table
    table.ship["prices"]["waiting"] = 5
    table.ship["real_heat"], table.ship["soft_heat"], table.ship["soft_weight"] = 2, 2, 1
    table.run(steps.RECKON)
    table.run(steps.ANNEAL, 5_000)
    table.run(steps.RECKON)
    waiting = [box.id for _, boxes in search.manifest.waiting() for box in boxes]
    ashore = [LeftAshore(name, "") for name in waiting if name not in call.through.positions]
    return call, arrival, table, judge(call, dict(search.manifest.positions()), ashore)


@settings(max_examples=60)
@example(263)  # out-of-gauge cargo goes back to its slot, beside a container that has come since
@given(st.integers(0, 2**32))
def test_wherever_the_search_puts_cargo_the_rules_agree_with_it(seed):
    call, arrival, table, departure = stirred(seed)
    verdict, hatches = departure.verdict, table.hatches["cost"]
    stranded = table.ship["total"]["stranded"]
    assert {f.rule for f in verdict.faults} <= STABILITY | ({"manifest"} if stranded else set())
    assert table.of_stows("overstows").sum() == verdict.overstows.stack
    assert hatches["overstows"].sum() == verdict.overstows.hatch
    shares = lashing_shares(
        layout_of(call.vessel, departure.stowage), standard_securing(call.vessel)
    )
    assert table.piles["lashing"].tolist() == pytest.approx(
        [shares.get(site, 0.0) for site in call.vessel.sites]
    )
    lifts = arrival.forced + table.ship["total"]["lifted"]
    if stranded:
        assert lifts >= departure.shifts
    else:
        assert lifts == departure.shifts
        moves = zip(call.vessel.bays, table.bays["moves"][:, 0].tolist(), strict=True)
        assert +Counter({bay.number: count for bay, count in moves}) == verdict.moves


@settings(max_examples=40)
@given(st.integers(0, 2**32), st.sampled_from(["heavy_high", "heavy_on_light", "tower"]))
def test_a_price_of_good_practice_counts_what_the_measure_counts(seed, price):
    costs = {**dict.fromkeys(SEARCHED, 0.0), price: 0.25}
    call, _, table, departure = stirred(seed, **costs)
    measured = getattr(seamanship(call, departure.stowage), price + "s" * (price == "tower"))
    assert table.ship["total"]["soft"] == pytest.approx(0.25 * measured)


@settings(max_examples=40)
@given(st.integers(0, 2**32))
def test_the_prices_of_its_changes_add_up_to_the_cost_of_the_stow(seed):
    _, _, table, _ = stirred(seed, long_crane=0, discharge_crane=0, spread=0)
    table.run(steps.ANNEAL, 5_000)
    added_up = table.ship["total"].tolist()
    table.run(steps.RECKON)
    assert added_up == pytest.approx(table.ship["total"].tolist(), abs=1e-6)
