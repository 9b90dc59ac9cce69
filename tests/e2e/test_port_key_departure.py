"""A port's key sends a departure that empties the ship, to the services as they really run."""

from dataclasses import replace

from bayplan.formats.json.voyage import voyage_to_json
from bayplan.formats.terminal import WRITERS
from bayplan.model import Stowage
from bayplan_runtime import keys
from bayplan_runtime.store import Store
from tests.builders import boxes, vessel, voyage
from tests.receivers import Receiver
from tests.stack import Stack, until

CALL = "/voyages/V1/calls/1"


def test_it_waits_for_a_planner_and_a_wrong_decision_can_be_undone(tmp_path):
    whole = voyage(boxes(9, "D"), boxes(3, "C"), boxes(4, "D", prefix="E"), ship=vessel(bays=4))
    env = {"BAYPLAN_WEBHOOK_ALLOW": "127.0.0.1/32"}
    with Receiver() as receiver, Stack(tmp_path, env=env) as stack:
        hook = {"url": receiver.url, "events": ["departure.held"]}
        stack.send("POST", "/webhooks", 201, json=hook)
        stack.send("POST", "/voyages", 201, json=voyage_to_json(whole))
        stack.settled("V1")
        approval = stack.send("POST", "/voyages/V1/calls/2/approval", json={"revision": 1})
        plan, store = stack.send("GET", "/voyages/V1/plan"), Store.connect(stack.redis_url)
        stored = store.voyage("V1")
        planned = stored.departure(1)
        own = Stowage.of([(planned.stowage.containers["C1"], "0020102")])
        baplie = WRITERS["baplie22"].write("V1", stored.open(1), replace(planned, stowage=own))

        key = keys.create(store, "port B", "terminal", ["B"])[1]
        stack.send("PUT", f"{CALL}/departure", 202, body=baplie, key=key)
        told = until(lambda: receiver.received)[0].json["data"]
        assert (told["dropped"], told["by"], told["port"]) == (9, "port B", "B")
        assert stack.send("GET", "/voyages/V1/plan") == plan

        stack.send("POST", f"{CALL}/held-departure/accept", json={"id": told["id"]})
        stack.settled("V1")
        assert len(stack.send("GET", "/voyages/V1/calls/2/departure")["stowage"]) == 4
        stack.send("POST", f"{CALL}/reopen")
        assert stack.send("GET", "/voyages/V1/plan") == plan
        assert stack.send("GET", "/voyages/V1/calls/2")["approved"] == approval["approved"]

        lighter = Stowage.of((replace(each, weight_kg=4000), at) for each, at in planned.stowage)
        baplie = WRITERS["baplie22"].write("V1", stored.open(1), replace(planned, stowage=lighter))
        stack.send("PUT", f"{CALL}/departure", 202, body=baplie, key=key)
        told = until(lambda: receiver.received[1:])[0].json["data"]
        assert (told["altered"], stack.send("GET", "/voyages/V1/plan")) == (9, plan)
