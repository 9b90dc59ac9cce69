"""A container's facts against each other, and against what a plan can be made from."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from bayplan.formats.json.cargo import cutoff_from_json
from bayplan.formats.plain import plain
from bayplan.formats.terminal.doubts import Choice, Doubt, otherwise
from bayplan.formats.terminal.file import Findings, Kind, Row, TerminalFile, quoted
from bayplan.formats.terminal.sizes import can_be_planned, is_dry_type, is_flat, is_reefer_type
from bayplan.formats.terminal.values import KG_PER_POUND, figure, temperature
from bayplan.model import Container, InputError
from bayplan.model.container import LENGTH_FT, UNKNOWN_HEIGHT
from bayplan.rules import handling, substances

EVERY = 200  # as many rows as anyone would read in a note
TARES_KG = (1_800, 6_000)  # what boxes weigh empty
# Above the rating of any such box: tanks go up to 39 t, and flats and platforms to about 60.
_HEAVIEST_KG, _HEAVIEST_FLAT_KG = 40_000, {20: 50_000, 40: 65_000, 45: 65_000}
_LIGHTEST_KG = {20: 1_500, 40: 2_500, 45: 3_000}  # under the tare of any such box
_USUAL_TARE_KG = {20: 2_300, 40: 3_900, 45: 4_800}
_WARMEST_C = 35
_SAME_WEIGHT_KG, _SAME_WEIGHT_SHARE = 1000, 0.1  # a booked weight is only an estimate
NOT_LIVE_CODES = frozenset(("CLR:DR", "DRY"))
_WRONG_WEIGHT = otherwise("the weight or its unit is wrong")

NOT_LIVE = Choice(
    "it needs no power", {"reefer": False, "temperature_c": None, "temperature_range_c": ()}
)
LIVE = Choice("it is live, and needs a plug", {"reefer": True})
NO_PLUG = Doubt(
    "power",
    "a full reefer without a temperature counts as not live, and gets no plug",
    "it needs no power",
    [LIVE],
)


def heaviest_kg(size_type: str) -> int:
    flat = size_type[2:3] in ("P", "6")
    return _HEAVIEST_FLAT_KG[20 if size_type[:1] == "2" else 40] if flat else _HEAVIEST_KG


def lightest_kg(size_type: str) -> int:
    return _LIGHTEST_KG[20 if size_type[:1] == "2" else 40]


def usual_tare_kg(size_type: str) -> int:
    return _USUAL_TARE_KG[LENGTH_FT.get(size_type[:1], 40)]


def too_heavy(box: Container) -> str | None:
    most = heaviest_kg(box.size_type)
    if box.breakbulk or box.weight_kg <= most * (1 + len(box.attached)):
        return None
    hint = "; is it in pounds?" if box.weight_kg * KG_PER_POUND <= most else ""
    return f"{figure(box.weight_kg)} kg is more than any {box.size_type} may weigh{hint}"


def is_tare(kg: float) -> bool:
    return TARES_KG[0] <= kg <= TARES_KG[1]


def is_empty(box: Container) -> bool | None:
    """What its file said; or else full, if it weighs more than any box does empty."""
    heavy = box.weight_kg > TARES_KG[1] * (1 + len(box.attached)) and not box.breakbulk
    return False if box.empty is None and heavy else box.empty


def weight_doubts(
    kg: float, others: Iterable[float], tare: float | None, rating: float | None
) -> Iterator[Doubt]:
    """What a container's other weights say against the gross weight that counts."""
    taken = f"it weighs {figure(kg)} kg"
    for other in others:
        # Shippers often give the cargo's weight as the gross.
        if abs(other - kg) > max(_SAME_WEIGHT_KG, _SAME_WEIGHT_SHARE * kg) and not is_tare(
            kg - other
        ):
            message = f"has gross weights of both {figure(kg)} and {figure(other)} kg"
            choice = Choice("the second is right", {"weight_kg": other, "vgm": False})
            yield Doubt("weight", message, "the first is right", [choice], kind="two weights")
            break
    if tare and kg < 0.9 * tare:
        message = f"{figure(kg)} kg is less than its tare of {figure(tare)} kg"
        choice = Choice("that is the cargo's weight alone", {"weight_kg": kg + tare})
        yield Doubt("weight", message, taken, [choice])
    if rating and kg > rating:
        message = f"{figure(kg)} kg is more than its rating of {figure(rating)} kg"
        yield Doubt("weight", message, taken, [_WRONG_WEIGHT])


def checked(file: TerminalFile, findings: Findings) -> TerminalFile:
    """The file, with what is read as it stands but will surprise whoever plans it.

    That is a doubt of cargo to be loaded, and a note of cargo that a bay plan has on board.
    """
    rows = []
    for row in file.rows:
        for message, kind in _notes(row.box):
            findings.note(row.label, message, kind)
        doubts = list(_doubts(row.box, file.kind))
        if doubts and (row.move != "load" or (file.kind in ("baplie", "coarri") and row.position)):
            for doubt in doubts:
                findings.note(row.label, doubt.message, f"with such a {doubt.about}")
            doubts = []
        rows.append(row.doubting(*doubts))
    return replace(file, rows=tuple(rows))


def check_plannable(rows: Sequence[Row], findings: Findings) -> None:
    """What a file may say, but a plan cannot be made from."""
    first: dict[str, Row] = {}
    whole = []
    for row in rows:
        if row.box.id in first:
            message = f"{row.box.id} is listed more than once (first at {first[row.box.id].where})"
            findings.error(row.where, message)
        elif row.box.id:
            first[row.box.id] = row
        if lacks := lacking(row.box):
            findings.error(row.label, f"has no {lacks}")
        else:
            whole.append(row)
    kinds = _kinds(whole)
    try:
        entries = [{**plain(box), "id": str(at)} for at, box in enumerate(kinds)]
        cutoff_from_json({"port": "?", "containers": entries})
    except InputError as error:
        examples = list(kinds.values())
        for problem in error.problems:
            found = re.match(r"containers\[([0-9]+)\][^.]*\.?(.*)", problem.where)
            where = examples[int(found[1])].label if found else ""
            findings.error(where, f"{found[2] if found else problem.where}: {problem.message}")


def lacking(box: Container) -> str:
    if box.weight_kg and box.pod and box.size_type:
        return ""
    facts = {
        "weight (MEA)": box.weight_kg,
        "port of discharge (LOC+11)": box.pod,
        "size and type (EQD)": box.size_type,
    }
    return " and no ".join(fact for fact, given in facts.items() if not given)


def _kinds(rows: Iterable[Row]) -> dict[Container, Row]:
    """One row of each kind: the schema is slow, and the readers check numbers and weights."""
    kinds: dict[Container, Row] = {}
    for row in rows:
        weight = 1000 if 1 <= row.box.weight_kg <= 100_000 else row.box.weight_kg
        kinds.setdefault(
            replace(
                row.box, id="?", weight_kg=weight, booking=None, edifact=None, yard=None, value=None
            ),
            row,
        )
    return kinds


def _notes(box: Container) -> Iterator[tuple[str, str]]:
    size = box.size_type
    if size and not can_be_planned(size):
        cause = "it is not the ISO 6346 code of a 20, 40 or 45 ft container"
        yield f"size {size} cannot be planned: {cause}", "sizes that cannot be planned"
    elif size in UNKNOWN_HEIGHT and not box.breakbulk:
        yield f"size {size} gives no height, so it is planned as a high cube", "such sizes"
    for goods in box.dg:
        if goods.un_number and not substances.listed(goods.un_number):
            message = "is not in the table of substances, so only its class counts"
            yield f"UN {goods.un_number} {message}", "unknown UN numbers"
    for code in (code for code in box.handling if not handling.is_order(code)):
        yield f"the instruction {quoted(code)} is passed on, but not checked", "such instructions"
    if box.dg and handling.ordered_side(box) is False and (found := substances.deck_only(box)):
        yield f"is ordered under deck, but UN {found[0].un_number} goes on deck only", "such orders"


def _doubts(box: Container, kind: Kind) -> Iterator[Doubt]:
    size, kg = box.size_type, f"{figure(box.weight_kg)} kg"
    if size and not box.breakbulk:
        cause = too_heavy(box)
        if 0 < box.weight_kg < lightest_kg(size):
            cause = f"{kg} is less than an empty container weighs"
        elif box.empty and box.weight_kg > 2 * TARES_KG[1] and not is_flat(size):
            cause = f"is marked empty, but weighs {kg}"
        if cause:
            yield Doubt("weight", cause, "the weight is right", [_WRONG_WEIGHT], kind="odd weight")
    if box.reefer:
        yield from _cooling_doubts(box)
    # A table's reader asks this itself, since it knows whether the row says so.
    unsaid = kind not in ("table", "json", "vermas", "coarri") and NOT_LIVE_CODES.isdisjoint(
        box.handling
    )
    if unsaid and is_reefer_type(size) and box.empty is False and not box.reefer:
        yield NO_PLUG
    for goods in box.dg:
        rows = substances.listed(goods.un_number)
        if rows and not any(substances.is_of_class(row, goods.imdg_class) for row in rows):
            classes = " or ".join(sorted({row.imdg_class or "1" for row in rows}))
            message = (
                f"UN {goods.un_number} ({rows[0].name[:40]}) is of class {classes}, not "
                f"{goods.imdg_class}"
            )
            wrong = otherwise("the class or the UN number is wrong")
            yield Doubt("danger", message, "it is kept apart as both", [wrong])


def _cooling_doubts(box: Container) -> Iterator[Doubt]:
    if is_dry_type(box.size_type):
        message = f"{box.size_type} is no reefer's type, but it has a temperature or is marked live"
        yield Doubt("power", message, "it is live, and gets a plug", [NOT_LIVE])
    setting, span = box.temperature_c, box.temperature_range_c
    taken = f"it is set to {figure(setting or 0)} °C"
    if setting is not None and span and not span[0] <= setting <= span[1]:
        message = f"its setting of {figure(setting)} °C is outside its range"
        yield Doubt("power", message, taken, [otherwise("the setting or the range is wrong")])
    if setting and is_reefer_type(box.size_type) and setting > _WARMEST_C:
        message = f"{figure(setting)} °C is warmer than reefers are set; is it Fahrenheit?"
        celsius = {"temperature_c": temperature(figure(setting), "F")}
        yield Doubt("power", message, taken, [Choice(f"it is {figure(setting)} °F", celsius)])
