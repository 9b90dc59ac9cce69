"""How a file was understood: what gave which fact, and the cargo's totals."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace

from bayplan.formats.fields import Json
from bayplan.formats.terminal.file import HARMLESS, NOT_READ, Source, TerminalFile
from bayplan.formats.terminal.ports import Ports
from bayplan.model import Container

_MOST_GROUPS = 200  # ports or sizes; a file with more is not one of cargo
FACT_TITLES = {
    "id": "Container number", "pod": "Port of discharge", "ship_pod": "Ship's port of discharge",
    "pol": "Port of loading", "transhipment": "Port of transhipment",
    "delivery": "Place of delivery", "iso": "Size and type", "size": "Length", "type": "Type",
    "height": "Height", "vgm": "Verified gross mass", "gross": "Gross weight",
    "average": "Average weight", "weight": "Weight", "total": "Total weight",
    "net": "Cargo's weight", "tare": "Tare", "max_gross": "Rating", "unit": "Unit of weight",
    "reefer": "Live reefer", "temperature": "Temperature", "temperature_min": "Lowest temperature",
    "temperature_max": "Highest temperature", "temperature_unit": "Unit of temperature",
    "dg": "IMDG class", "subsidiary": "Subsidiary hazard", "un": "UN number",
    "packing_group": "Packing group", "flashpoint": "Flashpoint",
    "dg_name": "Proper shipping name", "limited": "Limited quantity", "operator": "Operator",
    "empty": "Full or empty", "is_empty": "Empty", "position": "Slot", "stow": "Stowage order",
    "top_only": "Top only", "top_cm": "Over-height", "left_cm": "Over-width, left",
    "right_cm": "Over-width, right", "front_cm": "Over-length, front",
    "back_cm": "Over-length, back", "width_cm": "Over-width", "length_cm": "Over-length",
    "oog": "Out of gauge", "dimensions": "Cargo's dimensions", "piece_length": "Cargo's length",
    "piece_width": "Cargo's width", "piece_height": "Cargo's height", "booking": "Booking",
    "count": "Number of containers", "teu": "TEU", "remarks": "Remarks", "goods": "Commodity",
    "load": "To be loaded", "held": "Held back", "vessel": "Ship", "voyage": "Voyage",
    "old_position": "Slot on arrival", "attached": "Bundled units", "call": "Call",
    "routing": "Other ports", "breakbulk": "Size of breakbulk", "header": "Ship and voyage",
    "yard": "Place in the yard", "yard_block": "Yard block", "yard_bay": "Yard bay",
    "yard_row": "Yard row", "yard_tier": "Yard tier",
    "leg": "Both ports", "value": "Cost of rolling", "must_go": "Must go", "priority": "Priority",
    "rolled_before": "Rolled before", "is_transhipment": "Transhipment cargo",
    "ballast": "Ballast", "ignore": "Leave alone", HARMLESS: "Not needed", NOT_READ: "Not read",
}  # fmt: skip


def understanding(file: TerminalFile, ports: Ports | None = None) -> Json:
    """With `ports`, the totals are by the route's own spellings."""
    cargo = [(row.box, 1) for row in file.rows if file.kind != "movins" or row.move == "load"]
    cargo += (
        (Container("", each.pod, each.size_type, each.weight_kg, each.reefer), each.count)
        for each in file.forecast or ()
    )
    classes: Counter[str] = Counter()
    for box, _ in cargo:
        classes.update({goods.imdg_class for goods in box.dg})
    return {
        "kind": file.kind if file.forecast is None else "forecast",
        "sources": sources_to_json(file.sources),
        **_totals(cargo),
        "by_port": _totals_by(cargo, lambda box: ports.spelled(box.pod) if ports else box.pod),
        "by_size": _totals_by(cargo, lambda box: box.size_type),
        "by_class": dict(sorted(classes.items())),
    }


def sources_to_json(sources: Iterable[Source]) -> list[Json]:
    return [source._asdict() for source in sources]


def described(file: TerminalFile) -> Iterator[str]:
    """The same, as lines for a terminal."""
    found = understanding(replace(file, sources=()))
    kind = {"table": "a table", "json": "JSON", "forecast": "a forecast"}.get(found["kind"])
    yield (
        f"{kind or 'a ' + file.kind.upper()} of {found['containers']:,} container"
        f"{'s' * (found['containers'] != 1)}, {found['weight_kg']:,} kg"
    )
    yield from _sources(file.sources, in_full=file.kind == "table")
    for title, groups in (("port", found["by_port"]), ("size", found["by_size"])):
        rows = [
            (key or "(none)", *(f"{count:,}" for count in totals.values()))
            for key, totals in groups.items()
        ]
        heads = (title, "containers", "kg", "live reefers", "dangerous", "out of gauge")
        yield from _aligned([heads, *rows], figures_from=1) if rows else ()
    if found["by_class"]:
        yield "  IMDG classes: " + ", ".join(f"{c} ({n:,})" for c, n in found["by_class"].items())


def _sources(sources: Sequence[Source], in_full: bool) -> Iterator[str]:
    def name(source: Source) -> str:
        own = "".join(filter(str.isprintable, source.name))
        several = len({each.place for each in sources}) > 1 and in_full
        return f"{source.place}: {own}" if own and several else own or f"sheet {source.place}"

    used = [each for each in sources if each.fact not in (HARMLESS, NOT_READ)]
    if in_full and used:
        rows = [
            (
                name(s),
                _meaning(s),
                f"{s.filled:,}",
            )
            for s in used
        ]
        yield from _aligned([("column", "read as", "cells"), *rows], figures_from=2)
    elif used:
        names = (
            name(each) + f" in {each.unit}" * bool(each.unit) for each in used if not each.place
        )
        yield f"  read: {', '.join(dict.fromkeys(names))}"
    for fact in (HARMLESS, NOT_READ):
        if others := [name(each) for each in sources if each.fact == fact]:
            yield f"  {fact}: {', '.join(dict.fromkeys(others))}"


def _meaning(source: Source) -> str:
    unit = f" in {source.unit}" + ", assumed" * source.assumed if source.unit else ""
    return source.fact + unit + " (named)" * source.named


def _aligned(rows: Sequence[Sequence[str]], figures_from: int) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = (
            text.ljust(width) if at < figures_from else text.rjust(width)
            for at, (text, width) in enumerate(zip(row, widths, strict=True))
        )
        yield "  " + "  ".join(cells)


def _totals(cargo: Sequence[tuple[Container, int]]) -> Json:
    return {
        "containers": sum(count for _, count in cargo),
        "weight_kg": round(sum(box.weight_kg * count for box, count in cargo)),
        "reefers": sum(count for box, count in cargo if box.reefer),
        "dangerous": sum(count for box, count in cargo if box.dg),
        "out_of_gauge": sum(count for box, count in cargo if box.oversize),
    }


def _totals_by(cargo: Iterable[tuple[Container, int]], key: Callable[[Container], str]) -> Json:
    groups: dict[str, list[tuple[Container, int]]] = {}
    for entry in cargo:
        groups.setdefault(key(entry[0]), []).append(entry)
    return {name: _totals(groups[name]) for name in sorted(groups)[:_MOST_GROUPS]}
