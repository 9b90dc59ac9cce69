"""Values, allocations and the rolled list, on the command line and over HTTP."""

from pathlib import Path

import pytest

from bayplan.formats.json.files import read_voyage
from bayplan.model import Allocation, Forecast
from tests.api import V1, Api
from tests.builders import PORTS, box
from tests.integration.test_terminal_commands import START, folder, run  # noqa: F401
from tests.terminal_samples import ONE, TWO, cargo

# Breakbulk stays ashore until it is placed by hand.
PIECE = "Container,POD,Type,Weight,Dimensions,Value\nPIECE1,DEHAM,BB,9000,900 x 300 x 200,4321\n"


def test_a_plan_writes_its_rolled_list_and_the_next_ship_reads_it():
    Path("piece.csv").write_text(PIECE)
    run("voyage --arrival arrival.edi --load piece.csv --out voyage.json")
    assert "01-NLRTM-rolled.csv" in run("plan voyage.json --out plan").stdout
    run("export voyage.json plan/plan.json --to rolled-csv --out own")
    run("export voyage.json plan/plan.json --to rolled-csv --no-values --out theirs")
    planned, own, theirs = (Path(each, "01-NLRTM-rolled.csv") for each in ("plan", "own", "theirs"))
    assert planned.read_text() == own.read_text()
    assert "PIECE1" in theirs.read_text() and "4321" not in theirs.read_text()
    run(f"voyage --arrival arrival.edi --load {planned} --out next.json --strict")
    [piece] = read_voyage("next.json").cutoffs[0].containers
    assert (piece.id, piece.rolled, piece.value) == ("PIECE1", True, 4321)

    run("voyage --arrival arrival.edi --ports NLRTM,DEHAM,DKAAR,SEGOT --out voyage.json")
    run("plan voyage.json --out plan")
    assert not planned.exists()


def test_a_voyage_keeps_its_allocations():
    made = run(f"{START} --allocation msk=teu:1200,tonnes:15000,plugs:80 --allocation BPL=TEU:900")
    assert "operator MSK" in made.output and "operator BPL" not in made.output
    both = {"MSK": Allocation(1200, 15000, 80), "BPL": Allocation(teu=900)}
    run("voyage voyage.json --load additions.edi")
    run("plan voyage.json --out plan")
    run("voyage voyage.json --sailed plan/departure.edi --plan plan/plan.json --out next.json")
    assert read_voyage("next.json").allocations == both
    run("voyage next.json --allocation MSK=none --allocation bpl=plugs:0")
    assert read_voyage("next.json").allocations == {"BPL": Allocation(plugs=0)}


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ("MSK=teu:-5", "teu cannot be negative"),
        ("MSK=teu:1,200", "in plain figures"),
        ("MSK=tonnes:15.000", "in plain figures"),
        ("MSK=slots:5", "write any of teu:"),
        ("MSK=teu:5,teu:6", "teu is given twice"),
        ("MSK=teu:99999999", "allocations"),
        ("teu:5", "each side of ="),
    ],
)
def test_a_bad_allocation_is_refused(given, cause):
    assert cause in run(f"{START} --allocation {given}", status=2).output
    assert not Path("voyage.json").exists()


def test_a_terminals_key_reads_no_value():
    api, (port, pod, *_) = Api().create(), PORTS
    expected = (Forecast(port, pod, "22G1", 9000, 1, value=4321.5),)
    api.planned(port, [box(ONE, pod, value=4321.5)], forecast=expected)
    doubted = f"Container,POD,ISO,VGM,Temp,Value\n{TWO},{pod},42G1,9000,-18,4321.5\n"
    receipt = api.client.post(f"{V1}/cutoffs?port={port}&mode=add", data=doubted).json
    assert receipt["questions"]
    api.drain()
    paths = ["/calls/0/revisions/1", "/calls/0/revisions/2", "/calls/0/departure?format=loads-csv"]
    assert all(b"4321.5" in api.client.get(V1 + path).data for path in paths)
    for headers in (api.key("terminal", port), api.key("terminal")):
        for path in (*paths, "", "/plan", "/calls/0", "/calls/0/departure?format=rolled-csv"):
            response = api.client.get(V1 + path, headers=headers)
            assert response.status_code == 200 and b"4321.5" not in response.data, path
        book = api.client.get(f"{V1}/calls/0/departure?format=xlsx", headers=headers).data
        assert {each.value for each, _ in cargo(book)} == {None}
