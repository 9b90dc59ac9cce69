"""Terminals' own files as HTTP bodies, and departures as files."""

from dataclasses import replace
from io import BytesIO

import openpyxl
import pytest

from bayplan.formats.terminal import WRITERS, read_terminal_file, to_stowage
from bayplan.model import Stowage
from tests.api import V1, Api
from tests.builders import box, boxes

PORTS = ("KRPUS", "CNTAO", "CNSHA", "SGSIN")
ONE, TWO, THREE = "BPLU0000011", "BPLU0000027", "BPLU0000032"
ROWS = [("Container", "POD", "Size", "Weight (kg)"), (ONE, "CNTAO", "40HC", 21000)]
CSV = "\n".join(";".join(map(str, row)) for row in ROWS)


@pytest.fixture
def api():
    return Api().create(ports=PORTS)


def coprar(function, *numbers):
    body = ["UNH+1+COPRAR:D:95B:UN", f"BGM+45+REF{function}+{function}", "LOC+9+KRPUS"]
    for number in numbers:
        body += [f"EQD+CN+{number}+42G1+++5", "LOC+11+CNSHA", "MEA+AAE+G+KGM:12000"]
    envelope = [
        "UNB+UNOA:2+LINE+TERMINAL+260101:1200+1",
        *body,
        f"UNT+{len(body) + 1}+1",
        "UNZ+1+1",
    ]
    return "'".join(envelope) + "'"


def workbook():
    book, out = openpyxl.Workbook(), BytesIO()
    for row in ROWS:
        book.active.append(row)
    book.save(out)
    return out.getvalue()


def listed(api):
    return [each["id"] for each in api.get("/export")["cutoffs"][0]["containers"]]


def baplie(api, call, placed):
    """The BAPLIE of a call that sailed with `placed`, and not as it was planned."""
    voyage = api.store.voyage("V1")
    sailed = replace(voyage.departure(call), stowage=Stowage.of(placed))
    return WRITERS["baplie22"].write("V1", voyage.open(call), sailed)


def test_a_list_is_one_cutoff_as_csv_as_a_workbook_and_in_a_form(api):
    path = f"{V1}/cutoffs?port=KRPUS"
    assert api.client.post(path, data=CSV, content_type="application/json").json["changed"]
    assert api.client.post(path, data=workbook()).json["changed"] is False
    form = {"file": (BytesIO(CSV.encode("utf-16")), "list.xlsx")}
    assert api.client.post(f"{V1}/cutoffs?call=0", data=form).json["changed"] is False
    assert listed(api) == [ONE]


def test_a_table_needs_its_port_from_the_url_or_the_key(api):
    assert "?port=" in api.client.post(f"{V1}/cutoffs", data=CSV).json["detail"]
    own = api.key("terminal", "KRPUS")
    assert api.client.post(f"{V1}/cutoffs", data=CSV, headers=own).status_code == 202


def test_errors_name_their_rows_and_warnings_keep_the_container(api):
    path = f"{V1}/cutoffs?port=KRPUS"
    refused = api.client.post(path, data=f"{CSV}\n{TWO};CNTAO;40HC;\n{THREE};CNTAO;40XY;9000")
    assert refused.status_code == 422
    assert [e["where"].partition("row ")[2][:1] for e in refused.json["errors"]] == ["3", "4"]
    receipt = api.client.post(path, data=f"{CSV}\nBPLU0000020;CNTAO;40HC;9000").json
    assert (receipt["containers"], "check digit" in str(receipt["warnings"])) == (2, True)


def test_a_port_off_the_route_is_named_by_its_row(api):
    table = f"{CSV}\n\n{TWO};USLAX;40HC;9000\nTBA;USLAX;40HC;9000\nTBA;USLAX;40HC;9000"
    errors = api.client.post(f"{V1}/cutoffs?port=KRPUS", data=table).json["errors"]
    assert [each["where"] for each in errors] == [f"row 4 ({TWO})", "row 5", "row 6"]
    assert all("USLAX is not on the route" in each["message"] for each in errors)


def test_a_coprar_adds_deletes_and_replaces(api):
    def post(text):
        return api.client.post(f"{V1}/cutoffs", data=text)

    assert post(coprar(3, ONE)).status_code == 409
    for message, expected in (
        (coprar(9, ONE), [ONE]),
        (coprar(2, TWO), [ONE, TWO]),
        (coprar(3, ONE), [TWO]),
        (coprar(5, THREE), [THREE]),
    ):
        assert post(message).json["changed"]
        assert not post(message).json["changed"]
        assert listed(api) == expected


def test_a_forecast_from_a_table(api):
    table = "POL,POD,Size,Weight (kg),Count\nCNTAO,CNSHA,20GP,14000,12\n"
    assert api.client.post(f"{V1}/cutoffs?port=KRPUS", data=table).status_code == 409
    assert api.client.put(f"{V1}/forecast", data=table).status_code == 200
    assert api.get("/export")["forecast"][0]["count"] == 12


def test_a_departure_downloads_in_every_format(api):
    api.planned("KRPUS", [box(ONE, "CNTAO"), box(TWO, "CNSHA")])
    for name, writer in WRITERS.items():
        response = api.client.get(f"{V1}/calls/0/departure?format={name}")
        assert (response.status_code, response.content_type) == (200, writer.media_type)
        assert "KRPUS" in response.headers["Content-Disposition"]
        if name.startswith("baplie"):
            assert to_stowage(read_terminal_file(response.data))[0].positions == api.stowage(0)
    assert api.get("/calls/0/departure") == api.get("/plan")["departures"][0]
    assert api.client.get(f"{V1}/calls/0/departure?format=pdf").status_code == 422


def test_a_baplie_is_the_arrival_condition_until_the_first_cutoff(api):
    api.planned("KRPUS")
    arriving = baplie(api, 0, [(box(ONE, "CNSHA"), "0060202")])
    assert api.client.put(f"{V1}/arrival", data=arriving).status_code == 409
    fresh = Api().create(ports=PORTS[1:])
    assert fresh.client.put(f"{V1}/arrival", data=arriving).status_code == 200
    fresh.planned("CNTAO")
    assert fresh.stowage(0) == {ONE: "0060202"}


def test_the_next_call_starts_from_the_actual_departure(api):
    api.planned("KRPUS", [box(ONE, "SGSIN"), box(TWO, "SGSIN")])
    api.planned("CNTAO", boxes(1, "CNSHA"))
    free = sorted({"0020102", "0020202", "0060102", "0060202"} - set(api.stowage(0).values()))
    sailed = baplie(api, 0, [(box(ONE, "SGSIN"), free[0]), (box(THREE, "SGSIN"), free[1])])

    report = api.client.put(f"{V1}/calls/0/departure", data=sailed).json
    found = {each["id"]: each["kind"] for each in report["differences"]}
    assert found == {ONE: "moved", TWO: "not_loaded", THREE: "extra"}
    api.drain()
    assert api.states() == ["sailed", "ready"]
    assert api.store.voyage("V1").open(1).arrival.positions == {ONE: free[0], THREE: free[1]}
    assert api.stowage(1).keys() == {ONE, THREE, "CNSHA1"}
    assert api.stowage(1)[ONE] == free[0]
    assert api.get("/plan")["departures"][0]["actual"]

    before = api.dump()
    assert api.client.put(f"{V1}/calls/0/departure", data=sailed).json["changed"] is False
    assert api.post("KRPUS", [box(ONE, "SGSIN"), box(TWO, "SGSIN")]).json["changed"] is False
    assert api.post("KRPUS", query="?replan_later=true").status_code == 409
    hanging = baplie(api, 0, [(box(ONE, "SGSIN"), "0020104")])
    assert api.client.put(f"{V1}/calls/0/departure", data=hanging).status_code == 422
    assert api.dump() == before


def test_a_form_of_too_many_parts_is_not_called_too_large():
    form = b"--x\r\nContent-Disposition: form-data; name=a\r\n\r\n\r\n" * 101 + b"--x--\r\n"
    headers = {"Content-Type": "multipart/form-data; boundary=x"}
    answer = Api().create().client.post(f"{V1}/cutoffs", data=form, headers=headers)
    assert (answer.status_code, "100 parts" in answer.json["detail"]) == (400, True)
