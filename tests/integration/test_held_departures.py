"""A terminal's departure that upsets other ports' cargo waits for a planner, and can be undone."""

from dataclasses import replace

import pytest

from bayplan.formats.terminal import WRITERS
from bayplan.model import Allocation, DangerousGoods, Oversize
from tests import builders, inline
from tests.api import V1, Api
from tests.builders import box, boxes

HELD = f"{V1}/calls/1/held-departure"
SHIP = builders.vessel(bays=4, hatches=2, hold=0, deck=1)  # one tier, so any container can go
SLOTS = [f"{bay:03}{row:02}82" for bay in (2, 6, 10, 14) for row in range(1, 5)]


@pytest.fixture
def api():
    """Three approved calls. D1 to D4 and B1 come from A, and C1 and C2 are loaded at B."""
    loads = [*boxes(4, "D"), box("B1")], boxes(2, "C"), boxes(3, "D", prefix="E")
    api = Api().create(*loads, ship=SHIP)
    api.drain()
    for call in range(3):
        api.client.post(f"{V1}/calls/{call}/approval", json={"revision": 1})
    api.terminal = api.key("terminal", "B")
    return api


def baplie(api, change):
    """The plan at B, with `change` made to {number: (container, position)}."""
    voyage = api.store.voyage("V1")
    planned = voyage.departure(1, 1)
    placed = {each.id: (each, at) for each, at in planned.stowage}
    free = next(at for at in SLOTS if at not in planned.stowage.positions.values())
    change(placed, free)
    sailed = replace(planned, stowage=type(planned.stowage).of(placed.values()))
    return WRITERS["baplie22"].write("V1", voyage.open(1, 1), sailed)


def send(api, change, headers=None):
    path = f"{V1}/calls/1/departure"
    return api.client.put(path, data=baplie(api, change), headers=headers or api.terminal)


def empty(placed, _):
    placed.clear()
    placed["C1"] = box("C1", "C"), SLOTS[0]


def reroute(placed, _):
    for name in ("D1", "D2"):
        placed[name] = replace(placed[name][0], pod="C"), placed[name][1]


def add(placed, free):
    placed["X1"] = box("X1", "D", pol="A"), free


def overcarry(placed, free):
    placed["B1"] = box("B1", "D"), free


def load_late(placed, free):
    placed["X1"] = box("X1", "D", pol="B"), free


def shut_out(placed, _):
    del placed["C1"]


def restow(placed, free):
    placed["D1"] = placed["D1"][0], free


def in_the_way(placed, _):
    """Other ports' cargo in the very slots that the plan at C loads."""
    reroute(placed, _)
    for name, at in in_the_way.slots.items():
        if at not in {position for _, position in placed.values()}:
            placed[f"X{name}"] = box(f"X{name}", "D"), at


def seen(api):
    calls = [(each["revision"], each["state"], each["approved"]) for each in api.get()["calls"]]
    return calls, api.get("/plan"), api.get("/export")


@pytest.mark.parametrize(
    ("change", "counts"),
    [(empty, (4, 0, 0)), (add, (0, 1, 0)), (reroute, (0, 0, 2)), (overcarry, (0, 0, 1))],
)
def test_it_changes_nothing_and_planners_are_told_once(api, change, counts):
    before, told = seen(api), len(api.events())
    for _ in range(2):
        answer = send(api, change)
        assert (answer.status_code, answer.json["changed"]) == (202, False)
    assert not api.drain() and seen(api) == before
    held = api.get("/calls/1")["held"]
    assert (held["dropped"], held["added"], held["rerouted"]) == counts
    assert len(api.client.get(answer.headers["Location"]).json["cargo"]) == sum(counts)
    assert api.events()[told:] == [("departure.held", 1, 1)]
    assert inline.events(api.store)[-1].data == held


@pytest.mark.parametrize("change", [load_late, shut_out, restow])
def test_the_ports_own_work_is_taken_at_once_and_replaces_what_waits(api, change):
    send(api, empty)
    answer = send(api, change)
    assert (answer.status_code, answer.json["state"], answer.json["held"]) == (200, "sailed", None)


def test_a_planner_accepts_the_one_that_was_seen(api):
    first = send(api, empty).json["held"]
    second = send(api, reroute).json["held"]
    assert api.client.post(f"{HELD}/accept", json={"id": first["id"]}).status_code == 409
    decision = {"id": second["id"]}
    for verb in ("accept", "reject"):
        assert (
            api.client.post(f"{HELD}/{verb}", json=decision, headers=api.terminal).status_code
            == 403
        )
    answer = api.client.post(f"{HELD}/accept", json=decision).json
    assert (answer["state"], answer["held"], answer["by"]) == ("sailed", None, "terminal")
    assert api.store.voyage("V1").departure(1).stowage.containers["D1"].pod == "C"
    assert ("departure.accepted", 1, 2) in api.events()
    again = send(api, reroute)
    assert (again.status_code, again.json["changed"]) == (200, False)


def test_a_planner_rejects_it(api):
    before, held = seen(api), send(api, empty).json["held"]
    assert api.client.post(f"{HELD}/reject", json={"id": held["id"]}).json["held"] is None
    assert (seen(api), api.events()[-1]) == (before, ("departure.rejected", 1, 1))
    assert api.client.get(HELD).status_code == 404


def test_one_that_upsets_more_than_was_shown_is_shown_again(api):
    held = send(api, reroute).json["held"]
    more = [*boxes(5, "D"), box("B1")]
    api.planned("A", more, "?replan_later=true")
    assert api.client.post(f"{HELD}/accept", json={"id": held["id"]}).status_code == 409
    status = api.get("/calls/1")
    assert (status["state"], status["held"]["dropped"], status["held"]["rerouted"]) == (
        "ready",
        1,
        2,
    )


def test_a_planners_own_file_is_taken_with_a_warning(api):
    answer = send(api, reroute, api.key("planner")).json
    assert answer["state"] == "sailed" and "re-routes 2" in answer["warnings"][0]["message"]


@pytest.mark.parametrize("replanned", [True, False], ids=["planned again", "in mid-run"])
@pytest.mark.parametrize("change", [empty, in_the_way])
def test_reopening_brings_back_the_later_plans_pins_and_approvals(api, change, replanned):
    pin = {"revision": 1, "edits": [{"op": "pin", "container": "E1"}]}
    assert api.client.post(f"{V1}/calls/2/edits", json=pin).status_code == 201
    approved = api.client.post(f"{V1}/calls/2/approval", json={"revision": 2}).json["approved"]
    plan, pins = api.get("/plan"), api.store.voyage("V1").open(2).pins
    in_the_way.slots = {name: at for name, at in api.stowage(2).items() if name[0] == "E"}

    assert send(api, change, api.key("planner")).status_code == 200
    if replanned:
        api.drain()
        assert api.get("/plan")["departures"][2] != plan["departures"][2]
    assert api.client.post(f"{V1}/calls/1/reopen").status_code == 200
    assert api.get("/plan") == plan
    status = api.get("/calls/2")
    assert (status["approved"], status["not_kept"]) == (approved, [])
    assert api.store.voyage("V1").open(2).pins == pins


PAINT = (DangerousGoods("3", "1263"),)
SPECIAL = {
    "D1": {"dg": PAINT},
    "D2": {"reefer": True, "temperature_c": -18},
    "D3": {"oversize": Oversize(top_cm=40)},
    "D4": {"operator": "MSK"},
}


@pytest.fixture
def special():
    """D1 to D4 come from A, and C1 is loaded at B with dangerous goods."""
    through = [box(name, "D", **facts) for name, facts in SPECIAL.items()]
    ship = builders.vessel(bays=4, hatches=2, hold=0, deck=1, plugs={82: 1})
    own, shares = [box("C1", "C", dg=PAINT)], {"MSK": Allocation(teu=20)}
    api = Api().create(through, own, ship=ship, allocations=shares)
    api.drain()
    api.terminal = api.key("terminal", "B")
    return api


def stating(name, **facts):
    def change(placed, _):
        placed[name] = replace(placed[name][0], **facts), placed[name][1]

    return change


@pytest.mark.parametrize(
    ("name", "facts", "words"),
    [
        ("D4", {"weight_kg": 4000}, "a weight of 4000 kg, not a weight of 10000 kg"),
        ("D4", {"size_type": "45G1"}, "size 45G1, not size 42G1"),
        ("D4", {"operator": "HLC"}, "operator HLC, not operator MSK"),
        ("D4", {"dg": PAINT}, "IMDG class 3, not no dangerous goods"),
        ("D1", {"dg": ()}, "no dangerous goods, not IMDG class 3"),
        ("D1", {"dg": (DangerousGoods("3", "1203"),)}, "UN 1203, not UN 1263"),
        ("D2", {"reefer": False, "temperature_c": None}, "its power off, not its power on"),
        ("D2", {"temperature_c": 18}, "18 °C, not -18 °C"),
        ("D3", {"oversize": None}, "no overhang, not overhang top 40 cm"),
    ],
)
def test_other_facts_of_through_cargo_wait_too(special, name, facts, words):
    before, answer = seen(special), send(special, stating(name, **facts))
    assert (answer.status_code, answer.json["held"]["altered"], seen(special)) == (202, 1, before)
    assert special.client.get(HELD).json["cargo"] == [
        {"id": name, "kind": "altered", "message": f"{name} has {words}"}
    ]
    special.client.post(f"{HELD}/accept", json={"id": answer.json["held"]["id"]})
    sailed = special.store.voyage("V1").departure(1).stowage.containers[name]
    assert {fact: getattr(sailed, fact) for fact in facts} == facts
    assert send(special, stating(name, **facts)).status_code == 200


@pytest.mark.parametrize(
    ("name", "facts"),
    [
        ("D4", {"weight_kg": 10_050}),
        ("D4", {"size_type": "4310"}),
        ("D4", {"operator": None}),
        ("D2", {"temperature_c": -17.8}),
        ("D3", {"oversize": Oversize(top_cm=41)}),
        ("C1", {"weight_kg": 25_000, "dg": (*PAINT, DangerousGoods("9", "3082"))}),
    ],
)
def test_spelling_rounding_and_the_ports_own_weights_do_not_wait(special, name, facts):
    assert send(special, stating(name, **facts)).status_code == 200


def test_listed_dangerous_goods_do_not_vanish_unseen(special):
    held = send(special, stating("C1", dg=())).json["held"]
    assert (held["undeclared"], held["altered"]) == (1, 0)
    answer = send(special, stating("C1", dg=()), special.key("planner")).json
    assert answer["state"] == "sailed"
    assert "leaves out dangerous goods" in answer["warnings"][0]["message"]


def test_a_proposal_only_says_where_through_cargo_stands(special):
    stow = baplie(special, stating("D1", dg=(), weight_kg=4000))
    held = special.client.put(f"{V1}/calls/1/proposal", data=stow, headers=special.terminal).json
    special.client.post(f"{HELD}/accept", json={"id": held["held"]["id"]})
    voyage = special.store.voyage("V1")
    kept = voyage.departure(1).stowage.containers["D1"]
    assert (voyage.revision(1).kind, kept.dg, kept.weight_kg) == ("proposal", PAINT, 10_000)


@pytest.mark.parametrize(
    ("listed", "sailed", "status"), [("2.1", "2.2", 202), ("1.4S", "1.4", 200)]
)
def test_another_division_is_another_danger(listed, sailed, status):
    api = Api().create([], [box("C1", "C", dg=(DangerousGoods(listed),))], ship=SHIP)
    api.drain()
    answer = send(api, stating("C1", dg=(DangerousGoods(sailed),)), api.key("terminal", "B"))
    assert answer.status_code == status
