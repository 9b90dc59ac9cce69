"""The restows that a MOVINS orders, and the reasons for leaving a pre-stow."""

from dataclasses import replace

from bayplan.formats.terminal import to_cutoff
from bayplan.model import DangerousGoods, PrestowSlot
from bayplan.rules.judge import judge
from bayplan.rules.prestow import filling
from tests import builders
from tests.builders import box
from tests.terminal_samples import ONE, THREE, TWO, message, read, slot


def test_a_restow_with_a_new_cell_is_a_slot_that_names_its_container():
    file = message(
        *("HAN+DIS", *slot("0020282", "", "NLRTM"), "HAN+RES"),
        *slot("0020202", ONE, "DEHAM", None, 9000, "RFF+DSI:0060102"),
        *slot("0020102", TWO, "DEHAM", None, 9000, "RFF+DSI:006****"),
        *slot("0020104", THREE, "DEHAM", None, 9000, "RFF+DSI:0060104"),
        *("HAN+LOA", *slot("0020102")),
        kind="MOVINS:D:95B:UN:SMDG21",
    )
    cutoff, notes = to_cutoff(
        read(file), "NLRTM", aboard={ONE, TWO}, ports=("NLRTM", "DEHAM"), prestow=True
    )
    assert [(s.position, s.id) for s in cutoff.prestow] == [("0020102", None), ("0060102", ONE)]
    [note] = map(str, notes)
    assert THREE in note and "not on board" in note


def test_a_restow_is_reported_as_made_or_not():
    call = builders.call([box("NEW", "B", tonnes=10)], on_board={"0020102": box("OLD", "C")})
    slots = (
        PrestowSlot("0020202", "B", "42G1", 12000),
        PrestowSlot("0060102", "C", "42G1", 0, id="OLD"),
    )
    call = replace(call, prestow=slots)
    made = filling(call, judge(call, {"OLD": "0060102", "NEW": "0020202"}))
    assert made == (2, (), (), 2000)
    other = filling(call, judge(call, {"OLD": "0020202", "NEW": "0020102"}))
    assert other.unfilled[0] == ("0020202", "OLD is restowed there")
    reasons = {each.id: each.reason for each in other.elsewhere}
    assert reasons["OLD"].startswith("its slot would be 0060102")


def test_a_slot_that_would_draw_a_warning_says_which():
    paint = box("PAINT", "B", dg=(DangerousGoods("3", "1263"),))
    ship = builders.vessel(bays=4, plugs={82: 1})
    call = builders.call([paint], on_board={"0020282": box("COLD", "C", reefer=True)}, ship=ship)
    call = replace(call, prestow=(PrestowSlot("0020182", "B", "42G1", 10000),))
    [unfilled] = filling(call, judge(call, {"COLD": "0020282", "PAINT": "0140182"})).unfilled
    assert "draw a warning" in unfilled.reason and "live reefer COLD" in unfilled.reason


def test_a_slot_over_an_empty_one_says_so():
    slots = (PrestowSlot("0020102", "C", "42G1", 10000), PrestowSlot("0020104", "B", "42G1", 10000))
    call = replace(builders.call([box("ONLY", "B")], on_board={}), prestow=slots)
    found = filling(call, judge(call, {"ONLY": "0020202"}))
    assert found.unfilled[1] == ("0020104", "the slot under it is not filled")
