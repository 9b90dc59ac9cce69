"""The services in one process, on fakeredis."""

import json

import fakeredis

from bayplan_aggregator import tasks as aggregator
from bayplan_booking.app import create_app
from bayplan_runtime.events import OUTBOX, Event
from bayplan_runtime.settings import Settings
from bayplan_runtime.store import Store
from bayplan_runtime.store.steps import QUEUES, SIDE_QUEUE
from bayplan_runtime.worker import Worker
from bayplan_stage1 import side_job
from bayplan_stage1 import tasks as stage1
from bayplan_stage2 import tasks as stage2

TASKS = {**stage1.TASKS, **stage2.TASKS, **aggregator.TASKS, **side_job.TASKS}
KEY = "the-administrators-key"


def new_store():
    return Store(fakeredis.FakeRedis(server=fakeredis.FakeServer()))


def client_for(store, **settings):
    """A test client that carries the administrator's key."""
    client = create_app(store, Settings(api_key=KEY, **settings)).test_client()
    client.environ_base["HTTP_AUTHORIZATION"] = f"Bearer {KEY}"
    return client


def take(store, queues=None):
    """Pop the next message, and return its step's name."""
    for queue in queues or (*reversed(QUEUES.values()), SIDE_QUEUE):
        if message := store.redis.rpop(queue):
            return json.loads(message)["headers"]["id"]
    return None


def drain(store, queues=None, **settings):
    """Do all queued work, and return the names of the steps."""
    worker, done = Worker(store, Settings(**settings), TASKS), []
    while step := take(store, queues):
        worker.perform(step)
        done.append(step)
    return done


def events(store):
    return [Event.decode(fields[b"event"]) for _, fields in store.redis.xrange(OUTBOX)]
