"""The carrier plans a call from its forecast, and the terminal fills or proposes the stow."""

from dataclasses import replace

import pytest

from bayplan.formats.terminal import WRITERS, read_terminal_file
from bayplan.model import DangerousGoods, Forecast, Oversize, Stowage
from tests import builders
from tests.api import V1, Api
from tests.builders import box, boxes

CALL = f"{V1}/calls/1"
FORECAST = (
    Forecast("B", "C", "42G1", 10_000, 2),
    Forecast("B", "D", "42G1", 10_000, 2),
    Forecast("C", "D", "42G1", 10_000, 1),
)
LIST = [*boxes(2, "C"), *boxes(2, "D")]
SHIP = builders.vessel(bays=4, hatches=2, hold=0, deck=1, max_weight_40_t=25)
SLOTS = [f"{bay:03}{row:02}82" for bay in (2, 6, 10, 14) for row in range(1, 5)]


@pytest.fixture
def api():
    api = Api().create(boxes(2, "D", prefix="T"), ship=SHIP, forecast=FORECAST)
    api.drain()
    assert api.client.post(f"{CALL}/from-forecast").status_code == 202
    api.drain()
    assert api.client.post(f"{CALL}/approval", json={"revision": 1}).status_code == 200
    api.terminal = api.key("terminal", "B")
    return api


def slots(api):
    voyage = api.store.voyage("V1")
    return {at: each.pod for each, at in voyage.departure(1).stowage if each.pol == "B"}


def propose(api, load, without=""):
    """The terminal's stow: each container in an approved slot for its port, or else anywhere."""
    voyage = api.store.voyage("V1")
    planned = voyage.departure(1, 1)
    placed = [(each, at) for each, at in planned.stowage if each.pol == "A" and each.id != without]
    kept = {at: each.pod for each, at in planned.stowage if each.pol == "B"}
    free = [at for at in SLOTS if at not in planned.stowage.positions.values()]
    for each in load:
        at = next((at for at, pod in kept.items() if pod == each.pod), None) or free.pop()
        kept.pop(at, None)
        placed.append((each, at))
    stow = replace(planned, stowage=Stowage.of(placed))
    baplie = WRITERS["baplie22"].write("V1", voyage.open(1, 1), stow)
    return api.client.put(f"{CALL}/proposal", data=baplie, headers=api.terminal)


def decide(api, verb, held):
    return api.client.post(f"{CALL}/held-departure/{verb}", json={"id": held["id"]})


def test_the_forecasts_plan_goes_out_as_a_movins_without_numbers(api):
    assert (api.get("/calls/1")["from_forecast"], sorted(slots(api).values())) == (True, [*"CCDD"])
    movins = api.client.get(f"{CALL}/departure?format=movins", headers=api.terminal).data
    rows = [row for row in read_terminal_file(movins).rows if row.move == "load"]
    assert {row.position: (row.box.id, row.box.pod) for row in rows} == {
        at: ("", pod) for at, pod in slots(api).items()
    }


def test_only_a_new_forecast_plans_it_again(api):
    assert api.client.post(f"{CALL}/from-forecast").json["revision"] == 1
    more = [{"pol": "B", "pod": "C", "size_type": "42G1", "weight_kg": 9000, "count": 5}]
    assert api.client.put(f"{V1}/forecast", json=more).status_code == 200
    again = api.client.post(f"{CALL}/from-forecast").json
    assert (again["revision"], again["containers"]) == (2, 5)


@pytest.mark.parametrize("call", [0, 3], ids=["it has a list", "one is skipped"])
def test_other_calls_are_refused(api, call):
    before = api.dump()
    assert api.client.post(f"{V1}/calls/{call}/from-forecast").status_code == 409
    assert api.dump() == before


def test_the_list_fills_the_approved_slots_and_later_sketches_follow(api):
    approved = slots(api)
    assert api.client.post(f"{V1}/calls/2/from-forecast").status_code == 202
    api.drain()
    assert api.post("B", LIST, headers=api.terminal).json["from_forecast"] is False
    api.drain()
    prestow = api.get("/calls/1/revisions/2")["cutoff"]["prestow"]
    assert {each["position"]: each["pod"] for each in prestow} == approved == slots(api)
    assert api.stowage(2).keys() >= {"D1", "D2"} and api.states() == ["ready"] * 3


def test_a_list_that_comes_as_an_addition_ends_the_forecasts(api):
    assert api.post("B", LIST[:1], "?mode=add", headers=api.terminal).json["containers"] == 1


def test_a_proposal_changes_nothing_until_it_is_accepted(api):
    plan = api.get("/plan")
    held = propose(api, [*LIST[1:], box("LATE", "D")]).json["held"]
    assert (held["kind"], held["acceptable"], api.get("/plan")) == ("proposal", True, plan)
    shown = api.get("/calls/1/held-departure")["departure"]["stowage"]
    status = decide(api, "accept", held).json
    assert (status["state"], status["kind"], status["approved"]) == ("ready", "proposal", None)
    assert (status["containers"], status["left_ashore"], api.drain()) == (4, 0, [])
    assert api.stowage(1) == shown and shown.keys() == {"T1", "T2", "C2", "D1", "D2", "LATE"}
    pin = {"revision": 2, "edits": [{"op": "pin", "container": "LATE"}]}
    assert api.client.post(f"{CALL}/edits", json=pin).status_code == 201


@pytest.mark.parametrize(
    ("load", "without", "cause"),
    [([box("HEAVY", "C", tonnes=30)], "", "25"), (LIST, "T1", "drops 1")],
    ids=["a broken rule", "through cargo"],
)
def test_an_unsafe_one_can_only_be_rejected(api, load, without, cause):
    plan, held = api.get("/plan"), propose(api, load, without).json["held"]
    assert not held["acceptable"] and cause in held["message"]
    assert api.get("/calls/1/held-departure")["faults"]
    assert decide(api, "accept", held).status_code == 409
    assert (decide(api, "reject", held).json["held"], api.get("/plan")) == (None, plan)


def test_a_proposal_that_omits_a_danger_does_not_clear_it(api):
    goods = (DangerousGoods("3", "1090"),)
    api.planned("B", [replace(LIST[0], dg=goods), *LIST[1:]])
    assert decide(api, "accept", propose(api, LIST).json["held"]).status_code == 200
    voyage = api.store.voyage("V1")
    assert voyage.departure(1).stowage.containers["C1"].dg == goods
    assert [each.id for each in voyage.cutoff(1).containers if each.dg] == ["C1"]


def test_a_list_that_came_since_is_shown_first_and_nothing_of_it_is_lost(api):
    first = propose(api, LIST).json["held"]
    api.planned("B", [*LIST, box("LATE", "D")])
    assert decide(api, "accept", first).status_code == 409
    second = api.get("/calls/1")["held"]
    assert "leaves 1 of the list ashore" in second["message"]
    assert decide(api, "accept", second).json["left_ashore"] == 1
    assert api.get("/plan")["departures"][1]["left_ashore"][0]["id"] == "LATE"


def test_an_approved_restow_is_part_of_the_prestow_and_is_made(api):
    free = next(at for at in SLOTS if at not in api.stowage(1).values())
    move = {"revision": 1, "edits": [{"op": "move", "container": "T1", "position": free}]}
    assert api.client.post(f"{CALL}/edits", json=move).status_code == 201
    assert api.client.post(f"{CALL}/approval", json={"revision": 2}).status_code == 200
    api.planned("B", LIST)
    found = api.get("/calls/1/revisions/3")
    named = {each["id"]: each["position"] for each in found["cutoff"]["prestow"] if "id" in each}
    assert (named, api.stowage(1)["T1"], found["prestow"]["filled"]) == ({"T1": free}, free, 5)


def approve_replan(api, *edits):
    asked = {"revision": 1, "edits": edits}
    assert api.client.post(f"{CALL}/replan", json=asked).status_code == 202
    api.drain()
    assert api.client.post(f"{CALL}/approval", json={"revision": 2}).status_code == 200


def test_an_approved_overhang_and_danger_are_part_of_the_prestow(api):
    facts = {"id": "FLAT", "pod": "D", "size_type": "42P1", "weight_kg": 10_000}
    special = {"oversize": {"top_cm": 60, "left_cm": 30}, "dg": [{"imdg_class": "9"}]}
    approve_replan(api, {"op": "add_container", "facts": facts | special})
    slot, gauge = api.stowage(1)["FLAT"], Oversize(top_cm=60, left_cm=30)
    real = box("REAL", "D", "42P1", oversize=gauge, dg=(DangerousGoods("9"),))
    api.planned("B", [*LIST, real])
    found = api.get("/calls/1/revisions/3")
    wide = [each for each in found["cutoff"]["prestow"] if "oversize" in each]
    assert [(e["position"], e["oversize"], e["dg"], e.get("id")) for e in wide] == [
        (slot, special["oversize"], special["dg"], None)
    ]
    assert (api.stowage(1)["REAL"], found["prestow"]["filled"]) == (slot, 5)


def test_a_restow_of_cargo_that_never_came_does_not_bar_the_list(api):
    free = next(at for at in SLOTS if at not in api.stowage(1).values())
    approve_replan(api, {"op": "pin", "container": "T1", "position": free})
    api.planned("A", [box("T2", "D")])
    api.planned("B", LIST)
    assert api.states() == ["ready", "ready"]
    assert sorted(api.stowage(1)) == ["C1", "C2", "D1", "D2", "T2"]
