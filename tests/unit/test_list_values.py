"""What lists say of the order of rolling, and the list of what is rolled."""

import csv
import io
from dataclasses import replace

import pytest

from bayplan.desk.terminal_copy import written_without_values
from bayplan.formats.terminal import (
    WRITERS,
    Row,
    TerminalFile,
    actual_departure,
    convert,
    read_forecast,
    to_cutoff,
)
from bayplan.formats.terminal.numbers import unranked
from bayplan.formats.terminal.prestows import forecast_list
from bayplan.formats.terminal.voyages import with_load
from bayplan.model import Container, DangerousGoods, LeftAshore, Routing
from bayplan.rules.judge import judge
from tests import builders
from tests.builders import box
from tests.terminal_samples import (
    ONE,
    THREE,
    TWO,
    asked,
    booked,
    cargo,
    coprar,
    interchange,
    read,
    refused,
    warned,
    workbook,
)

ROUTE = ("NLRTM", "DEHAM")
RANKING = ("value", "must_go", "priority", "rolled", "transhipment")
NOTHING = Container("", "", "", 0)


def listed(title, *cells):
    rows = zip((ONE, TWO, THREE), cells, strict=False)
    return f"Container;POD;ISO;VGM;{title}\n" + "".join(
        f"{number};DEHAM;42G1;10000;{cell}\n" for number, cell in rows
    )


def facts(name, content, **options):
    return [getattr(each, name) for each, _ in cargo(content, **options)]


def ranking(each):
    return {n: getattr(each, n) for n in RANKING if getattr(each, n) != getattr(NOTHING, n)}


@pytest.mark.parametrize(
    ("title", "cells", "values"),
    [
        ("value", ("250", "0", "12.5"), [250, 0, 12.5]),
        ("Cost of rolling", ("1,500", "1,250.50", "n/a"), [1500, 1250.5, None]),
        ("Roll cost (EUR)", ("1.500", "1.250,50", "TBA"), [1500, 1250.5, None]),
        ("Rollover cost", ("1.125", "2.5", "1.5E+03"), [1.125, 2.5, 1500]),
        ("Rollkosten", ("1 500 €", "900,-", "1'200"), [1500, 900, 1200]),
        ("Ocean freight USD", ("$1,500", "USD 900", ""), [1500, 900, None]),
        ("Contribution", ("400", "-35", "99999999"), [400, None, None]),
        ("Freight;Value", ("900;5", "800;6"), [5, 6]),
    ],
)
def test_values_as_clerks_write_them(title, cells, values):
    assert facts("value", listed(title, *cells)) == values
    assert "cost of leaving one container ashore" in warned(listed(title, *cells))
    assert not asked(listed(title, *cells))


@pytest.mark.parametrize(
    ("title", "cells"),
    [
        *(
            (title, ("45000", "0", "80000000"))
            for title in (
                "Cargo value", "Customs value", "Insured value", "Declared value",
                "Invoice value", "Value (USD)", "Value $", "Value in EUR", "Value (customs)",
                "Container value", "FOB value", "Warenwert", "Freight tons", "Revenue (MT)",
                "Margin %", "Freight no",
            )
        ),
        ("Value", ("USD 45,000", "USD 80,000,000")),
        ("Value", ("high", "low")),
        ("Freight", ("prepaid", "collect")),
        ("Freight", ("USD 900", "EUR 800")),
        ("Rail priority", ("1", "2")),
        ("Discharge priority", ("1", "2")),
        ("Priority (5=high)", ("1", "5")),
        ("Priority", ("1", "2", "17")),
        ("Priority", ("-1", "2")),
        ("Priority", ("XQ", "ZZ")),
    ],
)  # fmt: skip
def test_a_column_that_means_something_else_is_left_with_a_note(title, cells):
    content = listed(title, *cells)
    assert [ranking(each) for each, _ in cargo(content)] == [{}] * len(cells)
    assert "not read" in warned(content) and title in warned(content)


def test_a_value_under_a_heading_for_the_cargo_is_that_of_the_goods():
    rows = [
        ["Container", "POD", "ISO", "Gross weight", "Cargo", None],
        [None, None, None, "kg", "Description", "Value"],
        [ONE, "DEHAM", "42G1", 10000, "Shoes", 80_000_000],
    ]
    assert facts("value", workbook(Loads=rows)) == [None]


def test_any_column_can_be_named_as_the_value_or_left_alone():
    assert facts("value", listed("Value (USD)", "$70"), columns={"Value (USD)": "value"}) == [70]
    assert facts("value", listed("Value", "-70"), columns={"Value": "ignore"}) == [None]


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("-5", "is negative"),
        ("(5)", "is negative"),
        ("−5", "is negative"),
        ("10,000,001", "over the limit of 10,000,000"),
        ("1e999", "over the limit"),
        ("inf", "over the limit"),
        ("lots", "is not a number"),
    ],
)
def test_a_negative_or_absurd_value_is_refused_with_its_row(cell, cause):
    error = refused(listed("Value", "5", cell))
    assert f"row 3 ({TWO})" in error and cause in error and "name it ignore" in error


def test_the_rows_without_a_value_and_a_doubtful_separator_are_noted():
    note = warned(listed("Value", "1.500", "", ""))
    assert "2 of 3 rows have no value" in note and "container costs 100 " in note
    assert "'1.500' is taken as 1500" in note
    assert "no value" not in warned(listed("Value", "5", "6"))


@pytest.mark.parametrize(
    ("title", "cells", "levels", "note"),
    [
        ("Priority", ("1", "5", ""), [1, 5, None], "from 1, the last to be rolled, to 5"),
        ("Prio (1=high)", ("P1", "2.0", "4 - low"), [1, 2, 4], "'P1' is 1"),
        ("Priority (H/M/L)", ("LOW", "High", "normal"), [4, 2, 3], "'High' is 2, 'normal' is 3"),
        ("Priority (A/B/C)", ("C", "a", "B"), [3, 1, 2], "'a' is 1, 'B' is 2, 'C' is 3"),
        ("Hot box", ("Y", "N"), [2, None], "'Y' is 2"),
        ("Priority", ("1", "0"), [2, None], "'1' is 2"),
        ("Priority", ("1", "soon"), [1, None], f"row 3 ({TWO}): the priority 'soon' is not"),
    ],
)
def test_a_priority_and_how_it_was_understood(title, cells, levels, note):
    content = listed(title, *cells)
    assert facts("priority", content) == levels
    assert note in warned(content) and not asked(content)


@pytest.mark.parametrize(
    ("title", "yes", "no", "fact"),
    [
        ("must_go", "true", "false", "must_go"),
        ("Must load (Y/N)", "Y", "N", "must_go"),
        ("Do not roll", "x", "", "must_go"),
        ("No roll", "x", "if possible", "must_go"),
        ("Priority", "MUST GO", "", "must_go"),
        ("Remarks", "Do not roll!", "", "must_go"),
        ("Previously rolled", "yes", "no", "rolled"),
        ("Times rolled", "2", "0", "rolled"),
        ("Rolled from", "099E", "-", "rolled"),
        ("Remarks", "rolled from voy 099E", "", "rolled"),
        ("T/S", "Y", "N", "transhipment"),
        ("Transshipment", "yes", "", "transhipment"),
        ("Category", "Transhipment", "Export", "transhipment"),
    ],
)
def test_marks(title, yes, no, fact):
    content = listed(title, yes, no)
    assert [ranking(each) for each, _ in cargo(content)] == [{fact: True}, {}]
    assert not asked(content)


def test_rolled_alone_still_takes_a_row_off_this_ship():
    assert facts("id", listed("Rolled", "Y", "N")) == [TWO]


def test_words_of_danger_in_such_a_column_are_still_asked_about():
    assert [each.about for each in asked(listed("Priority", "1", "hazardous"))] == ["danger"]


def test_a_row_that_is_there_twice_is_one_container_whatever_its_values():
    content = listed("Freight", "900", "800").replace(TWO, ONE)
    cutoff, _ = to_cutoff(read(content), ROUTE[0], ports=ROUTE)
    assert (len(cutoff.containers), len(cutoff.questions)) == (1, 1)
    assert "900" not in cutoff.questions[0].quote


def test_a_container_without_a_number_keeps_its_stand_in_when_its_value_changes():
    lists = (listed("Value;Priority", cells).replace(ONE, "TBA") for cells in (";", "7;1"))
    one, other = (to_cutoff(read(each), ROUTE[0])[0].containers[0] for each in lists)
    assert one == unranked(other) != other


def test_a_forecast_gives_the_value_of_each_and_the_operator():
    head = "POL,POD,Type,Avg weight,Count,Line,"
    table = f"{head}Value\nNLRTM,DEHAM,20GP,9000,2,MSK,300\nNLRTM,DEHAM,40HC,9000,3,,\n"
    entries, notes = read_forecast(table.encode())
    assert [(each.value, each.operator) for each in entries] == [(300, "MSK"), (None, None)]
    assert "1 of 2 rows have no value: they keep no room" in str(notes)
    expected = forecast_list(entries, "NLRTM", 0).rows[0].box
    assert (expected.value, expected.operator) == (300, "MSK")
    # That may be the whole row's.
    assert read_forecast(table.replace("Value", "Revenue").encode())[0][0].value is None


def revised(*contents):
    voyage = builders.voyage(ports=ROUTE)
    for content in contents:
        voyage, notes = with_load(voyage, 0, read(content))
    return [ranking(each) for each in voyage.cutoffs[0].containers], str(notes)


@pytest.mark.parametrize("function", ["4", "5"])
def test_a_coprar_marks_a_transhipment_and_takes_no_value_away(function):
    eqd, *rest = booked(ONE, 12000)
    order = interchange(coprar(function, eqd.replace("++2+5", "++6+5"), *rest))
    found, _ = revised(listed("Value;Must go", "70;Y"), order)
    assert found == [{"value": 70, "must_go": True, "transhipment": True}]


def test_a_table_takes_a_value_back_only_by_a_blank_cell_and_says_so():
    first = listed("Value", "70", "80")
    assert revised(first, listed("Booking", "B1", "B2"))[0] == [{"value": 70}, {"value": 80}]
    found, notes = revised(first, listed("Value", "", "90"))
    assert found == [{}, {"value": 90}] and f"takes back the value of 1: {ONE}" in notes


RANKED = {"must_go": True, "priority": 2, "rolled": True, "transhipment": True}


@pytest.mark.parametrize("to", ["csv", "xlsx", "json"])
@pytest.mark.parametrize("value", [0, 1.125, 1250, 12.5, 1 / 3, 1e-7, 10_000_000])
def test_our_lists_read_back_the_same(to, value):
    boxes = [box(ONE, "DEHAM", value=value, **RANKED), box(TWO, "DEHAM")]
    written = convert(TerminalFile("json", tuple(map(Row, boxes))), to)
    assert [each for each, _ in cargo(written)] == boxes
    assert not asked(written)


@pytest.fixture
def overbooked():
    load = [
        box(ONE, "C", value=7654.25, must_go=True),
        box(TWO, "C", value=4321, booking="B1", operator="MSK", dg=(DangerousGoods("3"),)),
        box(THREE, "B", routing=Routing(onward_pod="SEGOT")),
    ]
    call = builders.call(load)
    ashore = [
        LeftAshore(TWO, "rolled: too near class 5.1, on deck only", f"laden cargo, such as {ONE}"),
        LeftAshore(THREE, "no plug is free; do not load"),
    ]
    return call, judge(call, {ONE: "0060202"}, ashore)


def test_the_rolled_list_has_each_booking_operator_cost_and_reason(overbooked):
    text = WRITERS["rolled-csv"].write("V1", *overbooked).decode()
    assert next(csv.DictReader(io.StringIO(text)))["Gave way to"] == f"laden cargo, such as {ONE}"
    wanted = ("Container", "Booking", "Operator", "Cost in this plan", "Reason left ashore")
    assert [[row[key] for key in wanted] for row in csv.DictReader(io.StringIO(text))] == [
        [TWO, "B1", "MSK", "4321", overbooked[1].left_ashore[0].reason],
        [THREE, "", "", "250", "no plug is free; do not load"],
    ]


@pytest.mark.parametrize("name", ["rolled-csv", "rolled-xlsx"])
def test_the_rolled_list_is_the_next_ships_load_list(overbooked, name):
    _, two, three = overbooked[0].load
    file = read(WRITERS[name].write("V1", *overbooked))
    cutoff, _ = to_cutoff(file, "A", ports=("A", "B", "C"))
    assert not cutoff.questions
    assert cutoff.containers == (
        replace(two, pol="A", rolled=True),
        replace(three, pol="A", rolled=True, transhipment=True, routing=None),
    )


def test_no_value_goes_out_in_edifact_or_to_a_terminal(overbooked):
    for name, writer in WRITERS.items():
        own, theirs = (
            writer.write("V1", *overbooked),
            written_without_values(writer, "V1", *overbooked),
        )
        if name.endswith("xlsx"):
            assert any(facts("value", own)) and not any(facts("value", theirs))
        else:
            shown = [b"7654.25" in data or b",4321" in data for data in (own, theirs)]
            assert shown == [name in ("loads-csv", "rolled-csv"), False], name
    assert b",250," not in written_without_values(WRITERS["rolled-csv"], "V1", *overbooked)


def test_the_terminals_baplie_takes_no_value_away(overbooked):
    sailed, _ = actual_departure(overbooked[0], read(WRITERS["baplie22"].write("V1", *overbooked)))
    assert ranking(sailed.stowage.containers[ONE]) == {"value": 7654.25, "must_go": True}


def test_nor_a_live_reefers_temperature():
    cold = box(ONE, "C", "45R1", reefer=True, temperature_c=-18)
    call = builders.call([cold])
    theirs = TerminalFile("baplie", (Row(replace(cold, temperature_c=None), "0060202"),))
    assert actual_departure(call, theirs)[0].stowage.containers[ONE].temperature_c == -18
