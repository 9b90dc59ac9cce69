"""A terminal neither reads what cargo is worth, nor wipes it with a file that lacks it."""

import json
from dataclasses import replace

import pytest

from bayplan.formats.terminal import WRITERS
from bayplan.model import Allocation, DangerousGoods, Forecast, Oversize, Question
from bayplan.model.question import Reading
from tests import builders, inline
from tests.api import V1, Api
from tests.builders import box

BOOKED = {"must_go": True, "priority": 2, "rolled": True, "transhipment": True}
BOOKED |= {"operator": "MSK", "booking": "BK1"}
LOAD = [box("C1", "C", value=77701, **BOOKED), box("C2", "C", value=0)]
PLAIN = [box("C1", "C"), box("C2", "C")]
TABLE = "container,pod,size,weight kg{}\nC1,C,42G1,10000{}\nC2,C,42G1,{}{}\n"
SHARES = {"MSK": Allocation(teu=40)}


@pytest.fixture
def api():
    api = Api().create([box("D1", "D", value=77702)], LOAD, allocations=SHARES)
    api.drain()
    api.terminal = api.key("terminal", "B")
    return api


def listed(api):
    return [
        replace(each, pol=None, empty=None) for each in api.store.voyage("V1").cutoff(1).containers
    ]


def send_table(api, headers, kg=10000, title="", cells=("", ""), query=""):
    table = TABLE.format(title, cells[0], kg, cells[1])
    answer = api.client.post(f"{V1}/cutoffs?call=1{query}", data=table, headers=headers)
    assert answer.status_code == 202, answer.json
    return answer.json


def taken_back(answer):
    return [each["message"] for each in answer["warnings"] if "takes back" in each["message"]]


def test_a_terminals_list_that_only_lacks_them_is_a_repeat(api):
    assert not api.post("B", PLAIN, headers=api.terminal).json["changed"]
    assert listed(api) == LOAD


@pytest.mark.parametrize("query", ["", "&mode=add"])
@pytest.mark.parametrize("role", ["terminal", "planner"])
def test_a_revised_file_keeps_them(api, role, query):
    answer = send_table(api, api.key(role), 12000, query=query)
    assert (listed(api), taken_back(answer)) == ([LOAD[0], replace(LOAD[1], weight_kg=12000)], [])


@pytest.mark.parametrize(("role", "operator"), [("terminal", "MSK"), ("planner", None)])
def test_a_blank_cell_clears_a_fact_only_in_the_carriers_own_list(api, role, operator):
    answer = send_table(api, api.key(role), title=",operator", cells=(",", ",HLC"))
    assert [(each.operator, each.value) for each in listed(api)] == [(operator, 77701), ("HLC", 0)]
    assert taken_back(answer) == ([] if operator else ["takes back the operator of 1: C1"])


def test_a_terminal_gives_a_value_only_where_there_is_none(api):
    revalued = [replace(each, value=5) for each in (*PLAIN, box("C3", "C"))]
    answer = api.post("B", revalued, headers=api.terminal).json
    assert [each.value for each in listed(api)] == [77701, 0, 5]
    assert [each["where"] for each in answer["warnings"]] == ["value"]


def test_a_departure_baplie_keeps_them(api):
    voyage = api.store.voyage("V1")
    baplie = WRITERS["baplie22"].write("V1", voyage.open(1), voyage.departure(1))
    answer = api.client.put(f"{V1}/calls/1/departure", data=baplie, headers=api.terminal)
    assert (answer.json["state"], sorted(listed(api), key=lambda each: each.id)) == ("sailed", LOAD)
    assert api.store.voyage("V1").departure(1).stowage.containers["D1"].value == 77702


def test_a_planners_json_is_taken_as_it_is_and_told_what_it_takes_back(api):
    answer = api.post("B", PLAIN).json
    assert listed(api) == PLAIN
    assert "takes back the value of 2: C1, C2" in taken_back(answer)


def test_a_list_is_told_of_the_dangers_that_it_takes_back(api):
    special = {"dg": (DangerousGoods("9"),), "reefer": True, "oversize": Oversize(top_cm=20)}
    api.post("B", [replace(LOAD[0], **special)])
    assert taken_back(api.post("B", PLAIN, headers=api.terminal).json) == [
        f"takes back the {fact} of 1: C1" for fact in ("dangerous goods", "power", "overhang")
    ]


@pytest.mark.parametrize("stage", ["planned", "proposal", "sailed"])
def test_a_terminal_sees_no_value_and_no_sum_of_them(stage):
    """The ship has two slots, so C2 stays ashore and the plan's cost holds its value."""
    ship = builders.vessel(bays=1, hold=0, deck=1)
    load = [box("C1", "C", value=77703), box("C2", "C", value=77701)]
    api = Api().create([box("D1", "D", value=77702)], ship=ship)
    readings = Reading("it stays ashore"), Reading("it sails", "change", (box("C3", "C", value=1),))
    asked = Question("row 4", "is struck out", id="q1", readings=readings)
    forecast = Forecast("B", "D", "42G1", 10_000, 1, value=77704)
    api.planned("B", load, forecast=(forecast,), questions=(asked,))
    assert api.get("/plan")["departures"][1]["cost"] >= 77701
    terminal, paths = api.key("terminal", "B"), ["plan", "calls/1/departure", "calls/1/revisions/1"]
    if stage != "planned":
        voyage, route = api.store.voyage("V1"), "departure" if stage == "sailed" else stage
        baplie = WRITERS["baplie22"].write("V1", voyage.open(1), voyage.departure(1))
        api.client.put(f"{V1}/calls/1/{route}", data=baplie, headers=terminal)
        paths.append("calls/1/revisions/2" if stage == "sailed" else "calls/1/held-departure")
    answers = [api.client.get(f"{V1}/{path}", headers=terminal) for path in paths]
    assert all(each.status_code == 200 and '"stowage"' in each.text for each in answers)
    told = [json.dumps(event.data) for event in inline.events(api.store)]
    for text in (*(each.text for each in answers), *told):
        assert not any(word in text for word in ('"value"', '"cost"', '"bound"', " 7770", "77,70"))


def test_without_values_a_terminal_sees_the_cost():
    api = Api().create(PLAIN)
    api.drain()
    assert api.client.get(f"{V1}/plan", headers=api.key("terminal")).json == api.get("/plan")


def test_allocations_are_stored_and_exported(api):
    assert api.store.voyage("V1").open(1).allocations == SHARES
    assert api.get("/export")["allocations"] == {"MSK": {"teu": 40}}
