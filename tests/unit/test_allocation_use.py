"""Each operator's use of the ship, and the report of what is ashore."""

from dataclasses import replace

from click.testing import CliRunner

from bayplan.desk.allocations import allocations_to_json
from bayplan.model import Allocation, Cutoff, Forecast, LeftAshore, open_call
from bayplan.rules import judge
from bayplan_cli.main import main
from tests.builders import box, boxes, vessel, voyage, voyage_file

SHARED = voyage(
    [*boxes(2, "C", operator="msk"), box("COLD", "B", "22R1", 20, reefer=True, operator="MSK")],
    ship=vessel(plugs={82: 1}),
    ports="ABCD",
    on_board={"0020102": box("OTHER", "B", operator="CMA")},
    forecast=(Forecast("B", "D", "42G1", 15_000, 3, operator="MSK"),),
    allocations={"MSK": Allocation(teu=6, tonnes=60, plugs=1)},
)


def use(whole, departures=(), operator="MSK"):
    legs = allocations_to_json(whole, departures)["legs"]
    rows = (row for leg in legs for row in leg["use"] if row["operator"] == operator)
    return [(r["teu"], r["tonnes"], r["plugs"], r["forecast"]["teu"], r["over"]) for r in rows]


def test_each_leg_counts_what_is_on_board_booked_and_forecast():
    assert use(SHARED) == [(5, 40, 1, 0, []), (10, 65, 0, 6, ["teu", "tonnes"]), (6, 45, 0, 6, [])]
    assert use(SHARED, operator=None) == [(2, 10, 0, 0, [])]


def test_a_planned_leg_counts_what_sails():
    call = open_call(SHARED, 0, SHARED.on_board)
    ashore = [LeftAshore(name, "") for name in ("C2", "COLD")]
    departure = judge(call, {"OTHER": "0020102", "C1": "0020202"}, ashore)
    assert use(SHARED, [departure])[:2] == [(2, 10, 0, 0, []), (8, 55, 0, 6, ["teu"])]


def test_cargo_that_is_sent_on_counts_to_its_new_port():
    whole = replace(SHARED, cutoffs=(*SHARED.cutoffs, Cutoff("B", new_pods={"C1": "D"})))
    assert [row[0] for row in use(whole)] == [5, 4, 2]


def test_an_allocation_that_nothing_names_is_told():
    assert allocations_to_json(SHARED, ())["warnings"] == []
    misspelt = replace(SHARED, allocations={"MKS": Allocation(teu=6)})
    (warning,) = allocations_to_json(misspelt, ())["warnings"]
    assert "allocation for MKS, but no container" in warning and warning.endswith(
        "no allocation: CMA, MSK."
    )


def test_the_commands_mark_what_is_over(tmp_path):
    path = str(voyage_file(tmp_path, SHARED))
    shown = " ".join(CliRunner().invoke(main, ["allocations", path]).output.split())
    assert "2 B-C forecast MSK 10 of 6 65 of 60 0 of 1 6 OVER in TEU, tonnes 3 C-D" in shown
    planned = CliRunner().invoke(main, ["plan", path, "--out", str(tmp_path / "plan")])
    assert "over its allocation: MSK, on leaving B (TEU, tonnes)\n" in planned.output


def test_the_plans_report_has_one_line_for_a_reason_with_its_cost(tmp_path):
    load = boxes(40, value=250, must_go=True)
    path = str(voyage_file(tmp_path, voyage(load, ship=vessel(1, 1, 4, 0))))
    planned = CliRunner().invoke(main, ["plan", path, "--out", str(tmp_path / "plan")])
    (line,) = (line for line in planned.output.splitlines() if line.startswith("ashore: "))
    assert "and 35 more: no slot is free" in line and "(cost " in line
    assert "must-go cargo is ashore" in planned.output
    assert '"value"' not in (tmp_path / "plan/plan.html").read_text().split('id="plan">')[1][:9000]
