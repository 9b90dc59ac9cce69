"""Which column holds what, from the names that people give them."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

# The surest name first. A space separates names, and "_" the words of one.
_NAMES = {
    "id": "container_id container containernumber container_nr cntr_id cntr ctr cont ctnr "
    "equipment_id equipment eqp unit_id box_id box id unit contenedor conteneur containernummer "
    "箱号 集装箱号",
    "pod": "pod port_discharge discharge_port disch_port discharging_port port_disch dischargeport "
    "dis_port disc_port discharge disch dport port_unloading unloading_port destination_port "
    "port_destination destination dest to_port to pod1 löschhafen puerto_descarga "
    "port_déchargement 卸货港 卸港",
    "pol": "pol port_loading load_port loading_port port_load lport load origin_port origin "
    "from_port "
    "from ladehafen puerto_carga port_chargement 装货港 装港",
    "delivery": "delivery place_delivery fpod final_destination final_pod del fdest fnd",
    "iso": "size_type iso iso_type iso_size_type iso_size iso_6346 type_iso sz_tp sztp szty sz_ty "
    "size_tp type_size iso_group 尺寸箱型",
    "size": "size length lg len sz ft feet 尺寸",
    "type": "type tp kind typ tipo containertyp 箱型",
    "height": "height hg ht hgt",
    "vgm": "vgm verified_gross_mass vgm_weight weight_vgm verified_weight vgm_wt verified_mass",
    "weight": "gross_weight weight_gross gross_wt gross_wgt gross_mass gross gwt gw g_w g_wt "
    "g_weight weight wt wgt mass avg_weight average_weight mean_weight unit_weight weight_each "
    "grs_wgt grs_wt grs_weight actual_weight bruttogewicht poids_brut peso_bruto gewicht poids "
    "peso 毛重 重量",
    "total": "total_weight total_wt total_gross_weight",
    "unit": "weight_uom uom wt_uom",
    "reefer": "reefer live_reefer operation_reefer operating_reefer active_reefer reefer_active "
    "is_reefer reefer_plug needs_power power live plug rf",
    "temperature": "temperature temp set_point setpoint reefer_temp reefer_temperature set_temp "
    "set_temperature temp_setting temperature_setting temp_set reefer_set_point reefer_setting "
    "carriage_temp carriage_temperature carrying_temp temp_required required_temp req_temp tmp "
    "temperatur temperatura température 温度",
    "dg": "imdg_class imo_class dg_class hazard_class haz_class un_class imco_class dg_imdg "
    "imdg_cls imo_cls dg_cls imdg imo imco dg dgs dg_details dangerous_goods dangerous_cargo "
    "dangerous hazardous hazard hazmat haz class",
    "subsidiary": "subsidiary_risk subsidiary_hazard subsidiary_class subsidiary sub_risk "
    "sub_class sub_hazard",
    "un": "un unno undg un_id",
    "packing_group": "packing_group pg",
    "flashpoint": "flashpoint flash_point",
    "dg_name": "proper_shipping_name dg_name psn",
    "operator": "operator opr line carrier shipping_line line_operator line_op op owner",
    "empty": "full_empty f_e fe e_f empty_full f_m status laden_empty freight_kind frght_kind",
    "is_empty": "empty",
    "position": "position to_position stowage_position stow_position slot cell stowage_cell "
    "bay_row_tier stow_location pos",
    "old_position": "from_position",
    "stow": "stow stowage handling special_stow stow_instruction stowage_instruction",
    "top_only": "top_only",
    "top_cm": "over_height overheight oh oog_height oog_top over_top top",
    "left_cm": "over_left over_width_left owl oog_left left",
    "right_cm": "over_right over_width_right owr oog_right right",
    "front_cm": "over_front over_length_front olf oog_front front",
    "back_cm": "over_back over_length_back over_rear olb ola oog_back back",
    "width_cm": "over_width ow oog_width",
    "length_cm": "over_length ol oog_length",
    "oog": "oog out_gauge",
    "booking": "booking bkg booking_ref booking_reference order_reference",
    "attached": "attached attached_units",
    "count": "count quantity qty units containers boxes",
    "call": "call",
}
_UNITS = {
    **dict.fromkeys(("kg", "kgs", "kgm", "kilo", "kilos", "kilograms"), "kg"),
    **dict.fromkeys(("t", "mt", "mts", "ton", "tons", "tonne", "tonnes", "tne"), "t"),
    **dict.fromkeys(("lb", "lbs", "lbr", "pounds"), "lb"),
    **dict.fromkeys(("c", "cel", "celsius", "degc"), "C"),
    **dict.fromkeys(("f", "fah", "fahrenheit", "degf"), "F"),
    **{unit: unit for unit in ("cm", "mm", "m", "ft")},
}
_FILLERS = {"no", "nr", "nbr", "num", "number", "code", "of", "in", "the", "and", "deg", "metric"}
_FILLERS |= {"de", "n"}
# What a title may add in brackets without changing its meaning.
_ASIDE = re.compile(r"e?s|un|(?:un ?)?locode|incl\w*\.? tare|if any|required|optional|[^a-z]*")
_AKIN = {"vgm": "weight", "size": "iso", "type": "iso", "un": "dg", "temperature": "reefer"}
_OWNERS = ("container", "cntr", "ctr", "cont", "equipment", "equip", "eqp", "eq", "box")
_RANKED = {
    name.replace("_", ""): (field, rank)
    for field, names in _NAMES.items()
    for rank, name in enumerate(names.split())
}


class Column(NamedTuple):
    field: str
    rank: int
    unit: str | None
    place: int = 0


def unit_of(text: str) -> str | None:
    return _UNITS.get(re.sub(r"[\W_]", "", text.lower()))


def known_columns(header: Sequence[str]) -> dict[str, list[Column]]:
    """For each field, the columns that may hold it, the surest first."""
    found: dict[str, list[Column]] = {}
    for place, title in enumerate(header):
        if title and (column := _column(title[:80])):
            found.setdefault(column.field, []).append(column._replace(place=place))
    return {field: sorted(each, key=lambda c: (c.rank, c.place)) for field, each in found.items()}


@lru_cache(maxsize=4096)
def _column(title: str) -> Column | None:
    if column := _named(title):
        return column
    column = _named(re.sub(r"(?<![0-9])[1-9]\W*$", "", title))  # IMO 1, IMO 2
    return column if column and column.field in ("dg", "un", "subsidiary") else _in_parts(title)


def _in_parts(title: str) -> Column | None:
    """A title that says it twice: Port of discharge (POD), Class / UN No, 毛重 Weight."""
    named: list[Column] = []
    unit = None
    for part in re.findall(r"[\u3400-\u9fff]+|[^\u3400-\u9fff()\[\]/]+", title):
        if named and unit_of(part):
            unit = unit_of(part)
        elif named and _ASIDE.fullmatch(part.strip().lower()):
            continue
        elif column := _named(part):
            named.append(column)
        elif not _ASIDE.fullmatch(part.strip().lower()):
            return None
    if len({_AKIN.get(column.field, column.field) for column in named}) != 1:
        return None
    first = next((column for column in named if column.field == "dg"), named[0])
    return first._replace(unit=unit or next((c.unit for c in named if c.unit), None))


def _named(title: str) -> Column | None:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|[°º]", " ", title)
    words = re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", spaced).lower())
    if words in (["weight", "unit"], ["wt", "unit"]):
        return Column("unit", 0, None)
    if words[-2:] in (["y", "n"], ["yes", "no"]):
        words = words[:-2]
    if words[:1] == ["of"] or (words[1:2] == ["of"] and words[0] in _FILLERS):
        return Column("count", 0, None)
    kept = [word for word in words if word not in _FILLERS]
    unit = _UNITS.get(kept[-1]) if kept else None
    if len(kept) == 1 and unit in ("kg", "t", "lb") and kept != ["mt"]:
        return Column("weight", 99, unit)
    attempts: list[tuple[str, str | None]] = [("".join(kept), None)]
    if unit:
        attempts.append(("".join(kept[:-1]), unit))
    elif glued := re.fullmatch(r"(.+?)(no|nr|nbr|number|code|kgs?|tonnes|tons)", attempts[0][0]):
        attempts.append((glued[1], _UNITS.get(glued[2])))
    for name, named_unit in attempts:
        for stem in (name, *(name.removeprefix(owner) for owner in _OWNERS)):
            if stem.replace("of", "") in _RANKED:
                return Column(*_RANKED[stem.replace("of", "")], named_unit)
            if stem in _RANKED:
                return Column(*_RANKED[stem], named_unit)
    return None
