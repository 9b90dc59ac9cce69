"""A planner's edits and approval at a call, when the call before it changes."""

from dataclasses import replace

import pytest

from bayplan.formats.terminal import WRITERS
from bayplan.model import Settings, Stowage
from bayplan.rules import judge
from tests import builders, inline
from tests.api import V1, Api
from tests.builders import box, boxes

# Through cargo stays where it is, so these slots are known whatever the planner does.
ON_BOARD = {
    "0020102": box("FAR", "D", stow="hold"),
    "0020202": box("NEAR", "B"),
    "0060282": box("TOP", "D"),
}
SLOTS = {"C2": "0100182", "C3": "0140182", "C4": "0140282"}


def send(api, path, status=200, **body):
    response = api.client.post(f"{V1}/calls/{path}", json=body)
    assert response.status_code == status, response.json
    return response.json


def edit(api, call, *edits):
    revision = api.get(f"/calls/{call}")["revision"]
    return send(api, f"{call}/edits", 201, revision=revision, edits=edits, replan_later=True)


def sail(api, call, headers=None, **moved):
    """Send the plan's BAPLIE as the actual departure, with some containers moved or gone."""
    voyage = api.store.voyage("V1")
    opened, planned = voyage.open(call), voyage.departure(call)
    positions = {name: at for name, at in {**planned.stowage.positions, **moved}.items() if at}
    baplie = WRITERS["baplie22"].write("V1", opened, judge(opened, positions))
    response = api.client.put(f"{V1}/calls/{call}/departure", data=baplie, headers=headers)
    assert response.status_code == 200, response.json
    return response.json


def ashore(api, call):
    return [each["id"] for each in api.get("/plan")["departures"][call]["left_ashore"]]


def lost(api, call):
    return {(each["kind"], each["subject"]) for each in api.get(f"/calls/{call}")["not_kept"]}


@pytest.fixture
def api():
    """At call 1, C1 is left ashore, C2 is moved, C3 is pinned, and the plan is approved."""
    api = Api().create([], boxes(4, "C"), ship=builders.vessel(bays=4), on_board=ON_BOARD)
    api.drain()
    pins = [{"op": "pin", "container": name, "position": at} for name, at in SLOTS.items()]
    pins[0]["position"] = "0060182"
    edit(api, 1, {"op": "leave_ashore", "container": "C1"})
    send(api, "1/replan", 202, revision=2, edits=pins)
    api.drain()
    unpins = ({"op": "unpin", "container": name} for name in ("C2", "C4"))
    edit(api, 1, *unpins, {"op": "move", "container": "C2", "position": SLOTS["C2"]})
    send(api, "1/approval", revision=4)
    assert api.stowage(1).items() >= SLOTS.items()
    return api


def test_a_departure_as_planned_changes_nothing_later(api):
    before, told = api.get("/calls/1/revisions"), api.events()
    assert sail(api, 0)["differences"] == []
    assert (api.drain(), api.get("/calls/1/revisions"), api.events()) == ([], before, told)
    assert send(api, "1/undo", 201, revision=4)["state"] == "ready"


@pytest.mark.parametrize("moved", [{"NEAR": "0060102"}, {"FAR": "0060102"}, {"TOP": None}])
def test_a_plan_that_is_still_valid_stands_with_its_approval(api, moved):
    before = api.stowage(1)
    sail(api, 0, **moved)
    assert api.drain() == []
    call = api.get("/calls/1")
    assert (call["kind"], call["approved"]["by"], call["not_kept"]) == ("kept", "administrator", [])
    expected = {name: moved.get(name, at) for name, at in before.items()}
    assert api.stowage(1) == {name: at for name, at in expected.items() if at}
    assert ashore(api, 1) == ["C1"]
    assert api.events()[-1] == ("plan.approved", 1, 5)


@pytest.mark.parametrize("change", ["edit", "replan", "cutoff"])
def test_it_stands_whatever_changed_the_call_before(api, change):
    before = api.stowage(1)
    if change == "edit":
        edit(api, 0, {"op": "move", "container": "NEAR", "position": "0060102"})
    elif change == "replan":
        send(api, "0/replan", 202, revision=1, replan_later=True)
    else:
        api.post("A", boxes(1, "B"), "?replan_later=true")
        assert api.get("/calls/1")["approved"] is None
    api.drain()
    assert (api.stowage(1), bool(api.get("/calls/1")["approved"])) == (before, True)


def test_a_plan_that_is_upset_is_mended_around_the_decisions(api):
    before = api.stowage(1)
    sail(api, 0, TOP=SLOTS["C4"])
    api.drain()
    after = api.stowage(1)
    assert after["TOP"] != before["TOP"]
    assert {name for name, at in before.items() if after[name] != at} <= {"TOP", "C4"}
    assert (ashore(api, 1), lost(api, 1)) == (["C1"], {("approval", None)})
    event = inline.events(api.store)[-1]
    assert (event.type, event.data["count"]) == ("plan.decisions_lost", 1)
    assert "approved revision 4" in event.data["not_kept"][0]["message"]


@pytest.mark.parametrize("kind", ["move", "pin"])
def test_a_decision_that_no_plan_can_keep_is_named(kind):
    api = Api().create([], [], on_board={"0020102": box("UNDER", "D"), "0060102": box("X", "D")})
    api.drain()
    pin = [{"op": "pin", "container": "X"}] * (kind == "pin")
    edit(api, 1, {"op": "move", "container": "X", "position": "0020104"}, *pin)
    sail(api, 0, UNDER=None)  # nothing is left for it to stand on
    api.drain()
    assert (api.states(), lost(api, 1)) == (["sailed", "ready"], {(kind, "X")})
    assert api.get("/calls/1/drawing")["pins"]["slots"] == {}
    api.planned("B", boxes(1, "C"))
    assert lost(api, 1) == set()


def test_a_revised_list_keeps_the_decisions_and_names_a_cancelled_one(api):
    api.planned("B", [*boxes(4, "C"), box("LATE", "C")])
    assert api.stowage(1).items() >= {name: SLOTS[name] for name in ("C2", "C3")}.items()
    assert (ashore(api, 1), lost(api, 1)) == (["C1"], {("approval", None)})
    api.planned("B", boxes(1, "C"))
    assert (ashore(api, 1), lost(api, 1)) == (["C1"], {("move", "C2"), ("pin", "C3")})


def test_cargo_ashore_stays_there_until_it_is_unpinned(api):
    send(api, "1/replan", 202, revision=4)
    api.drain()
    assert ashore(api, 1) == ["C1"]
    send(api, "1/replan", 202, revision=5, edits=[{"op": "unpin", "container": "C1"}])
    api.drain()
    assert ashore(api, 1) == []


def test_the_papers_method_leaves_cargo_ashore_too():
    api = Api().create(boxes(3), settings=Settings(method="yan2005"))
    api.drain()
    edit(api, 0, {"op": "leave_ashore", "container": "B1"})
    api.planned("A", boxes(4))
    assert (ashore(api, 0), len(api.stowage(0))) == (["B1"], 3)


def test_a_later_departure_does_not_close_the_call_before_to_its_baplie(api):
    sail(api, 1, api.key("terminal", "B"))
    api.planned("C", boxes(1, "D"))
    sailed, later = api.stowage(1), api.get("/calls/2")
    assert api.get("/calls/1")["shifts"] == {"inter_block": 0, "intra_block": 0}
    sail(api, 0, NEAR="0060102")  # it is then under the hatch that TOP stands on
    assert (api.states(), api.stowage(1)) == (["sailed", "sailed", "ready"], sailed)
    assert api.get("/calls/1")["shifts"] == {"inter_block": 1, "intra_block": 0}
    assert api.get("/calls/2") == later


def test_a_planner_reopens_a_call_that_was_marked_as_sailed(api):
    before, terminal = api.stowage(1), api.key("terminal", "B")
    sail(api, 1, terminal, C4=None)
    assert "reopen call 1" in api.post("A", boxes(1), "?replan_later=true").json["detail"]
    assert api.client.post(f"{V1}/calls/1/reopen", headers=terminal).status_code == 403
    send(api, "1/reopen", 409, revision=4)
    reopened = api.client.post(f"{V1}/calls/1/reopen").json
    assert (reopened["kind"], reopened["approved"]["by"]) == ("reopened", "administrator")
    assert (api.stowage(1), ashore(api, 1)) == (before, ["C1"])
    assert api.get("/calls/1/drawing")["pins"]["slots"] == {"C3": SLOTS["C3"]}
    send(api, "1/reopen", 409)
    assert api.post("B", boxes(5, "C"), headers=terminal).json["changed"]


def test_a_call_that_sailed_before_it_had_a_plan_is_planned_when_reopened(api):
    baplie = api.client.get(f"{V1}/calls/1/departure?format=baplie22").data
    api.post("B", boxes(5, "C"))
    assert api.client.put(f"{V1}/calls/1/departure", data=baplie).status_code == 200
    assert send(api, "1/reopen")["state"] == "queued"
    api.drain()
    assert ("C5" in api.stowage(1), ashore(api, 1)) == (True, ["C1"])


def test_any_two_revisions_are_compared(api):
    def changes(query=""):
        return {tuple(each.values()) for each in api.get(f"/calls/1/changes{query}")["changes"]}

    assert ("moved", "C2", "0060182", SLOTS["C2"]) in changes()
    assert ("moved", "C2", SLOTS["C2"], "0060182") in changes("?from=4&to=3")
    assert changes("?from=4&to=4") == set()
    assert api.get("/calls/1/changes?from=1")["figures"]["left_ashore"]["change"] == 1
    api.post("B", [box("C1", "C"), box("C2", "D"), box("C3", "C"), box("NEW", "C")])
    assert changes() == {
        ("removed", "C4", SLOTS["C4"], None),
        ("added", "NEW", None, "booked"),
        ("changed", "C2", "port C", "port D"),
    }
    assert api.client.get(f"{V1}/calls/1/changes?to=9").status_code == 404
    assert (
        api.client.get(f"{V1}/calls/1/changes", headers=api.key("terminal", "A")).status_code == 403
    )


def weigh(api, **tonnes):
    """A planner's BAPLIE from call 0, in which containers on board have these weights."""
    voyage = api.store.voyage("V1")
    planned = voyage.departure(0, 1)
    stowage = Stowage.of(
        (replace(each, weight_kg=1000 * tonnes.get(each.id, each.weight_t)), at)
        for each, at in planned.stowage
    )
    baplie = WRITERS["baplie22"].write("V1", voyage.open(0), replace(planned, stowage=stowage))
    assert api.client.put(f"{V1}/calls/0/departure", data=baplie).status_code == 200
    assert api.drain() == []
    call = api.get("/calls/1")
    assert (call["state"], call["kind"]) == ("ready", "kept")
    return call


def test_an_approval_is_kept_only_within_the_limits_that_it_accepted():
    ship = builders.vessel(hold=0, deck=1, max_weight_40_t=25)
    on_board = {"0020182": box("ONE", "D"), "0060282": box("TWO", "D")}
    api = Api().create([], boxes(1, "C"), ship=ship, on_board=on_board)
    api.drain()
    send(api, "1/approval", revision=1)
    assert weigh(api, ONE=24)["approved"]

    over = weigh(api, ONE=27)
    assert ([each["rule"] for each in over["exceeded"]], over["approved"]) == (
        ["stack_weight"],
        None,
    )
    assert lost(api, 1) == {("approval", None)}
    assert [kind for kind, *_ in api.events()[-2:]] == ["plan.ready", "plan.decisions_lost"]

    send(api, "1/approval", revision=over["revision"], answer="Accepted by the master")
    assert weigh(api, ONE=27, TWO=12)["approved"]["answer"] == "Accepted by the master"
    assert weigh(api, ONE=29)["approved"] is None
    send(api, "1/approval", revision=api.get("/calls/1")["revision"])
    assert weigh(api, ONE=29, TWO=27)["approved"] is None
