"""A worker as a Celery app, with one task for each kind of step."""

from __future__ import annotations

import logging
import warnings
from typing import Any
from urllib.parse import parse_qsl, quote, urlencode, urlsplit

from celery import Celery, signals
from celery.exceptions import SecurityWarning
from celery.worker.consumer import Consumer
from celery.worker.state import maybe_shutdown

from bayplan_runtime.store.steps import QUEUES
from bayplan_runtime.worker import Worker


class _PromptConsumer(Consumer):  # type: ignore[misc]
    """Celery's own pauses between tries grow to 30 s, during which a restarted store sits idle."""

    def ensure_connected(self, conn: Any) -> Any:
        conn.ensure_connection(interval_start=0.5, interval_step=0, callback=maybe_shutdown)
        return super().ensure_connected(conn)


def make_app(worker: Worker) -> Celery:
    app = Celery("bayplan", broker=broker_url(worker.settings.store_url()), fixups=[])
    app.conf.update(
        accept_content=["json"],
        task_ignore_result=True,
        worker_prefetch_multiplier=1,
        worker_enable_remote_control=False,
        worker_cancel_long_running_tasks_on_connection_loss=True,  # none is acknowledged late
        worker_redirect_stdouts=False,
        broker_connection_retry_on_startup=True,
        broker_channel_error_retry=True,
        broker_connection_max_retries=None,
        broker_transport_options={
            "ack_emulation": False,  # leases do this job, and sooner
            "priority_steps": [0],
            "queue_order_strategy": "sorted",  # the aggregator's first: finish what is begun
            "socket_timeout": 10,
            "socket_connect_timeout": 3,
            "socket_keepalive": True,
        },
    )

    def perform(step: str) -> None:
        worker.perform(step)

    for name in worker.tasks:
        app.task(name=name, shared=False)(perform)
    return app


def consume(worker: Worker) -> None:
    """Take steps, one at a time in this process, until SIGTERM."""
    signals.setup_logging.connect(lambda **_: None, weak=False)  # logging is set up already
    for chatty in ("celery", "kombu"):
        logging.getLogger(chatty).setLevel(logging.ERROR)
    # As root, Celery advises a flag that `bayplan run` does not have, once for every worker.
    warnings.filterwarnings("ignore", category=SecurityWarning)
    worker.keep_watch(worker.services)
    make_app(worker).Worker(
        queues=[QUEUES[service] for service in worker.services],
        consumer_cls=_PromptConsumer,
        pool_cls="solo",
        concurrency=1,
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
        quiet=True,
    ).start()


def broker_url(redis_url: str) -> str:
    """kombu has its own spelling for a socket, and checks no certificate unless it is told to."""
    parts = urlsplit(redis_url)
    query = dict(parse_qsl(parts.query))
    if parts.scheme == "rediss":
        query.setdefault("ssl_cert_reqs", "required")
    netloc, path = parts.netloc, parts.path
    if "db" in query and parts.scheme == "unix":
        query["virtual_host"] = query.pop("db")
    elif "db" in query:
        path = f"/{query.pop('db')}"
    if "password" in query:
        netloc = f":{quote(query.pop('password'), safe='')}@{netloc}"
    scheme = "redis+socket" if parts.scheme == "unix" else parts.scheme
    return f"{scheme}://{netloc}{path}?{urlencode(query)}".removesuffix("?")
