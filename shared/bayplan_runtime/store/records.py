"""A voyage's record: one small JSON document, changed only by compare-and-set.

Everything bulky is a blob, which the record names by its digest.
"""

from __future__ import annotations

from typing import Any, Literal

import msgspec

from bayplan.rules.checks import Checks
from bayplan.rules.exceeded import Exceeded

Digest = str
State = Literal["waiting", "planning", "ready", "failed", "sailed", "superseded"]


class Approval(msgspec.Struct, omit_defaults=True):
    by: str
    at: str
    exceeded: list[str] = []  # the limits that the plan exceeded when it was approved
    answer: str | None = None  # why that was accepted; None if the approver was not asked
    answers: dict[str, str] = {}  # to the load list's questions, by each one's key


class NotKept(msgspec.Struct):
    """A planner's decision that a new plan could not keep."""

    kind: Literal["pin", "move", "approval"]
    message: str
    subject: str | None = None  # the container or the block


class Upset(msgspec.Struct, frozen=True):
    """What an actual departure does to another port's container, or to listed dangerous goods."""

    id: str
    kind: Literal["dropped", "added", "rerouted", "altered", "undeclared"]
    message: str


class Held(msgspec.Struct):
    """A terminal's actual departure, or the stow that it proposes, that waits for a planner."""

    id: str
    by: str
    at: str
    dropped: int
    added: int
    rerouted: int
    message: str
    file: Digest
    upsets: Digest
    stow: Digest
    revision: int  # the call's, when it came
    kind: Literal["departure", "proposal"] = "departure"
    acceptable: bool = True
    altered: int = 0
    undeclared: int = 0


class Revision(msgspec.Struct, omit_defaults=True):
    """One version of a call's load list and plan."""

    number: int
    kind: str  # cutoff, replan, retry, kept, actual, reopened, proposal, edit or undo
    by: str
    at: str
    state: State
    cutoff: Digest  # the containers to load
    news: Digest  # the rest of the cutoff, with the planners' own updates
    containers: int
    pins: Digest | None = None
    previous: int | None = None  # the revision whose slots a re-plan keeps
    arrival: Digest | None = None  # the departure from the call before
    run: str | None = None  # while it is being planned
    restarted_by: list[str] = []  # the releases that found it begun by another
    departure: Digest | None = None
    inter_block: int = 0
    intra_block: int = 0
    left_ashore: int = 0
    faults: list[str] = []
    cause: str | None = None
    blocks: int = 0
    seconds: dict[str, float] = {}
    approved: Approval | None = None
    note: dict[str, Any] = {}
    checks: Checks | None = None  # those behind its departure; the first release kept none
    follows: int | None = None  # the earlier call whose change brought this revision about
    keeps: int | None = None  # the revision whose plan stands, if it is still valid
    moved: Digest | None = None  # of an edit: the slots that it chose
    released: list[str] = []  # pins and moves with which no valid plan was found
    not_kept: list[NotKept] = []
    pins_name_ashore: bool = False  # the first release knew such cargo by its reason alone
    stay_h: float | None = None
    exceeded: list[Exceeded] = []
    judged_by: list[str] = []  # the releases' rules that have judged its departure
    withdrawn: bool = False  # it was ready until a later release's rules found a fault
    request: Digest | None = None  # tells the request that made it, should that come again

    @property
    def had_plan(self) -> bool:
        return self.state == "ready" or self.withdrawn

    @property
    def asked_for(self) -> bool:
        """Whether it is a planner's own change, as opposed to something that befell the plan."""
        return self.kind in ("edit", "undo", "replan") and self.follows is None

    @property
    def usable(self) -> bool:
        """Whether the next call can start from it."""
        return self.state in ("ready", "sailed")


class CallRecord(msgspec.Struct, omit_defaults=True):
    port: str
    posted_load: Digest  # the latest cutoff, as it was sent
    posted_news: Digest
    revisions: list[Revision]
    messages: list[Digest] = []  # the CloudEvents already taken
    held: Held | None = None
    from_forecast: bool = False  # no terminal has sent its list yet

    @property
    def current(self) -> Revision:
        return self.revisions[-1]


class VoyageRecord(msgspec.Struct):
    id: str
    uid: str  # differs from that of a deleted voyage with the same id
    created: str
    posted: Digest  # tells a repeated POST from another voyage
    vessel_name: str
    ports: list[str]  # the rotation as it is now known
    loop: bool
    head: Digest
    vessel: Digest
    forecast: Digest
    on_board: Digest
    calls: list[CallRecord] = []
    updates: Digest | None = None  # the forecast and rotation for the next cutoff
    shape: Digest | None = None  # all that its last writer knew how to store
    writes: list[str] = []  # the latest, so that a writer whose reply is lost can find its own


def digests(record: VoyageRecord) -> set[Digest]:
    """Every blob that the record names."""
    names: set[Digest | None] = {record.head, record.vessel, record.forecast, record.on_board}
    names |= {record.updates, record.shape}
    for call in record.calls:
        names |= {call.posted_load, call.posted_news}
        names |= {call.held.file, call.held.upsets, call.held.stow} if call.held else set()
        for each in call.revisions:
            names |= {each.cutoff, each.news, each.pins, each.arrival, each.departure, each.moved}
    return {name for name in names if name}


def decode(data: bytes) -> VoyageRecord:
    return msgspec.json.decode(data, type=VoyageRecord)


def encode(record: VoyageRecord) -> bytes:
    return msgspec.json.encode(record)
