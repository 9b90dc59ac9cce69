"""Free room and allocations over HTTP, and that a terminal learns nothing of cargo's worth."""

import pytest

from bayplan.model import Allocation, Forecast
from bayplan_runtime.store import connection, release, side_jobs
from bayplan_runtime.store.steps import QUEUES, SIDE_QUEUE
from tests.api import V1, Api
from tests.builders import box, boxes, vessel

ONE_STACK = vessel(bays=1, rows=1, hold=4, deck=0)
WORTH = 739_146


def test_room_is_a_side_job_for_the_calls_that_have_not_sailed():
    api = Api().create(boxes(1, "C"), ship=ONE_STACK, ports="ABC")
    api.drain()
    asked = api.client.get(f"{V1}/room")
    assert asked.status_code == 202
    assert not api.drain(*QUEUES.values()) and api.drain(SIDE_QUEUE)
    pairs = api.get("/room")["result"]["pairs"]
    assert [(p["pol"], p["pod"], p["teu"]["free"]) for p in pairs[:2]] == [
        ("A", "B", 6),
        ("A", "C", 6),
    ]
    baplie = api.client.get(f"{V1}/calls/0/departure?format=baplie22").data
    assert api.client.put(f"{V1}/calls/0/departure", data=baplie).status_code == 200
    assert api.client.get(f"{V1}/room").status_code == 202
    api.drain()
    assert [pair["pol"] for pair in api.get("/room")["result"]["pairs"]] == ["B"]


def test_a_release_from_before_values_does_not_answer_it(monkeypatch):
    """It would answer with an outlook. The voyage is its own, and has no plan to judge again."""
    api, earlier = Api(), tuple(word for word in release.shape() if not word.endswith(".value"))

    def be_earlier(patch):
        patch.setattr(release, "shape", lambda: earlier)
        patch.setattr(connection, "_own_shape", connection._own_shape.__wrapped__)

    with monkeypatch.context() as patch:
        be_earlier(patch)
        api.create(ship=ONE_STACK)
    job = api.client.get(f"{V1}/room").json["id"]
    with monkeypatch.context() as patch:
        be_earlier(patch)
        assert api.drain(SIDE_QUEUE)
    assert side_jobs.read(api.store, job)["state"] not in ("done", "failed")


def test_a_job_of_a_later_release_is_left_for_it():
    api = Api().create(ship=ONE_STACK)
    job = side_jobs.submit(api.store, "V1", "stowaways", {})["id"]
    assert api.drain(SIDE_QUEUE)
    assert side_jobs.read(api.store, job)["state"] not in ("done", "failed")


@pytest.fixture
def valued():
    api = Api().create(
        boxes(5, "C", value=WORTH, operator="MSK"),
        ship=ONE_STACK,
        on_board={"0020002": box("THROUGH", "D", value=WORTH)},
        forecast=(Forecast("B", "C", "42G1", 9000, 1, value=WORTH, operator="MSK"),),
        allocations={"MSK": Allocation(tonnes=WORTH)},
    )
    api.drain()
    return api


def test_a_planner_sees_values_costs_and_allocations(valued):
    drawing = valued.get("/calls/0/drawing")
    assert {each["value"] for each in drawing["containers"]} == {WORTH}
    assert list(drawing["ashore_costs"].values()) == [WORTH, WORTH]
    legs = valued.get("/allocations")["legs"]
    assert [(leg["basis"], leg["use"][0]["teu"]) for leg in legs[:2]] == [
        ("plan", 6),
        ("forecast", 8),
    ]


def test_a_terminal_sees_none_of_them(valued):
    facts = {"id": "C1", "pod": "C", "size_type": "42G1", "weight_kg": 10_000, "value": WORTH + 1}
    edit = {"op": "change_container", "facts": {**facts, "must_go": True}}
    changed = valued.client.post(f"{V1}/calls/0/edits", json={"revision": 1, "edits": [edit]})
    assert changed.json["steps"] == ["C1 has must-go priority, not the usual priority"]
    key, parts = (
        valued.key("terminal", "A", "B"),
        ("drawing", "changes", "revisions", "revisions/1"),
    )
    paths = ["", "/plan", "/calls/1/arrival", *(f"/calls/0/{part}" for part in parts)]
    formats = ("json", *valued.get("/calls/0/drawing")["downloads"])
    paths += [f"/calls/0/departure?format={name}" for name in formats if "xlsx" not in name]
    for path in paths:
        seen = valued.client.get(V1 + path, headers=key)
        assert seen.status_code == 200, path
        for secret in ('"value"', "ashore_costs", f"{WORTH}", f"{2 * WORTH}"):
            assert secret not in seen.text, (path, secret)
    for path in ("/room", "/allocations", "/outlook", "/export", "/plan.html"):
        assert valued.client.get(V1 + path, headers=key).status_code == 403
