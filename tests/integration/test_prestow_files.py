"""A MOVINS as a pre-stow, a list's yard places, and where a departure leaves the pre-stow."""

from dataclasses import replace

import pytest

from bayplan.formats.terminal import WRITERS, to_cutoff, to_stowage
from bayplan.formats.terminal.prestows import forecast_list, on_this_ship
from bayplan.formats.vessels.derivation import derive_vessel
from bayplan.model import Cutoff, Forecast, InputError, LeftAshore, Stowage, Voyage
from bayplan.model.container import PrestowSlot, Yard
from bayplan.planner import plan_voyage
from bayplan.rules.judge import judge
from bayplan.rules.prestow import filling
from tests import builders
from tests.builders import box
from tests.terminal_samples import ONE, THREE, TWO, message, only_box, read, slot, warned

ROUTE = ("NLRTM", "DEHAM")
HEAD = "Container,POD,ISO,VGM"


@pytest.mark.parametrize(
    ("titles", "cells", "yard"),
    [
        ("Yard position", "A-12-03-2", Yard("A-12-3", 2)),
        ("Location", "A12.03.2", Yard("A12-3", 2)),
        ("Position", "Y-RTM-1A23B4", Yard("Y-RTM-1A23B", 4)),
        ("Yard", "block A bay 12 row 3 tier 2", Yard("A-12-3", 2)),
        ("Block,Bay,Row,Tier", "A,12,03,2", Yard("A-12-3", 2)),
        ("Yard location,Tier", "A-12-3,2", Yard("A-12-3", 2)),
        ("Bay,Row,Tier", "12,03,82", None),
    ],
)
def test_a_place_in_the_yard(titles, cells, yard):
    text = f"{HEAD},{titles}\n{ONE},DEHAM,42G1,9000,{cells}\n"
    assert only_box(text).yard == yard and not warned(text)


@pytest.mark.parametrize("place", ["ON TRUCK", "A-12-3-82", "A12"])
def test_a_place_that_cannot_be_read_gets_a_note_and_no_place(place):
    text = f"{HEAD},Yard position\n{ONE},DEHAM,42G1,9000,{place}\n"
    assert only_box(text).yard is None and "is no place in the yard" in warned(text)


def movins(*segments):
    return read(message(*segments, kind="MOVINS:D:95B:UN:SMDG21"))


def test_the_loads_of_a_movins_are_its_slots_and_a_later_list_keeps_them():
    file = movins(
        *("HAN+DIS", *slot("0020202", TWO, "NLRTM", pol="GBFXT"), "HAN+LOA", *slot("0020102", ONE)),
        *slot("0020182", size="45R1"),
        *slot("0020184", "", "DEHAM", "45R1", 9000, "FTX+CLR+++DR"),
        *slot("0980182"),
    )
    cutoff, _ = to_cutoff(file, "NLRTM", ports=ROUTE, prestow=True)
    cutoff, [note] = on_this_ship(cutoff, builders.vessel())
    assert [(s.position, s.id, s.reefer) for s in cutoff.prestow] == [
        ("0020102", ONE, False), ("0020182", None, True), ("0020184", None, False),
    ]  # fmt: skip
    assert "0980182" in str(note)
    listed = read(f"{HEAD}\n{ONE},DEHAM,42G1,9000\n")
    assert to_cutoff(listed, "NLRTM", cutoff, ports=ROUTE)[0].prestow == cutoff.prestow
    with pytest.raises(InputError, match="has no slot"):
        to_cutoff(listed, "NLRTM", ports=ROUTE, prestow=True)


def test_a_forecast_gives_a_call_its_own_containers_without_numbers():
    entries = [Forecast("A", "B", "42G1", 9000, 2), Forecast("B", "C", "42G1", 9000, 5)]
    assert [row.box.id for row in forecast_list(entries, "A", 0).rows] == ["", ""]
    with pytest.raises(InputError, match="no containers to be loaded at C"):
        forecast_list(entries, "C", 2)


def test_each_departure_from_the_prestow_has_its_reason():
    load = [box("KEPT", "B"), box("COLD", "B", reefer=True), box("ODD", "C"), box("LATE", "D")]
    slots = (
        PrestowSlot("0020102", "B", "42G1", 12000),
        PrestowSlot("0020202", "B", "42G1", 10000, reefer=True),
        PrestowSlot("0060202", "B", "22G1", 10000),
        PrestowSlot("0060102", "D", "42G1", 10000),
    )
    ship = builders.vessel(plugs={82: 1})
    call = builders.call(load, on_board={"0060102": box("OLD", "D")}, ship=ship)
    call = replace(call, prestow=slots)
    at = {"OLD": "0060102", "KEPT": "0020102", "COLD": "0020182", "ODD": "0060104"}
    found = filling(call, judge(call, at, [LeftAshore("LATE", "")]))
    plug, none, taken = (each.reason for each in found.unfilled)
    assert "would break a rule" in plug and "plug" in plug
    assert (none, taken) == ("the list has no more 22G1 for B", "OLD stays on board there")
    cold, odd = found.elsewhere
    assert cold.reason.startswith("its slot would be 0020202") and "no slot of its" in odd.reason
    assert found.weight_gap_kg == abs(load[0].weight_kg - 12000)


def test_the_cranes_list_says_what_still_stands_on_each_load():
    load = [box(ONE, yard=Yard("A-1-1", 1)), box(TWO, yard=Yard("A-1-1", 2)), box(THREE)]
    call = builders.call(load)
    departure = judge(call, {ONE: "0020102", TWO: "0020104", THREE: "0020202"})
    head, *rows = WRITERS["cranes-csv"].write("V", call, departure).decode().splitlines()
    assert head.endswith("container,yard,under")
    assert sorted(row.split(",", 6)[6] for row in rows if ",load," in row) == [
        f"{ONE},A-1-1-1,{TWO}", f"{TWO},A-1-1-2,", f"{THREE},,",
    ]  # fmt: skip


def test_moins_real_loads_fill_her_real_prestow(reference):
    folder = reference / "terminal-files"
    sailed = read((folder / "baplie22_moin_reefers.edi").read_bytes())
    ports = ("CRMOB", "GTSTC", "USPME", "USBAL", "USGLO")
    stowage, _ = to_stowage(sailed, ports=ports)
    load = tuple(each for each, _ in stowage if each.pol == "CRMOB")
    vessel = derive_vessel([sailed])
    file = read((folder / "movins20_seacos_moin.edi").read_bytes())
    cutoff, _ = to_cutoff(
        file, "CRMOB", Cutoff("CRMOB", load), ports=ports, aliases={"USGLC": "USGLO"}, prestow=True
    )
    cutoff, _ = on_this_ship(cutoff, vessel)
    through = Stowage.of(pair for pair in stowage if pair[0].pol != "CRMOB")
    [departure] = plan_voyage(Voyage("9", vessel, ports, (cutoff,), on_board=through)).departures
    pods = {each.position: each.pod for each in cutoff.prestow}
    placed = departure.stowage.positions
    own = sum(pods.get(placed.get(each.id)) == each.pod for each in load)
    assert (len(load), departure.left_ashore) == (447, ()) and own >= 445
