"""Two bays at 7 m fore and aft, with 500 t of lightship each at a height of 5 m."""

import pytest

from bayplan.model import Balance, PortLimits
from bayplan.rules import judge
from bayplan.rules.layout import Layout
from bayplan.rules.stability import flotation
from tests.builders import afloat, box, call, stowage, verdict_of, vessel


def messages(placed, ship, **fields):
    return [fault.message for fault in verdict_of(placed, ship=ship, **fields).faults]


def test_flotation_by_hand():
    ship = afloat()
    layout = Layout(ship, stowage({"0020182": box("a", tonnes=100)}))
    floats = flotation(layout, ship.hydrostatics, {"AFT": 50})
    assert floats.displacement_t == 1150
    assert floats.lcg_m == pytest.approx((100 - 50) * 7 / 1150)
    assert floats.tcg_m == pytest.approx(100 * 1.25 / 1150)
    assert floats.gm_m == pytest.approx(8 - (1000 * 5 + 100 * (9 + 2.591 / 2) + 50 * 1) / 1150)


def test_a_load_amidships_shears_and_bends_a_ship_of_three_bays():
    ship = afloat(vessel(bays=3), shear_t=(-19, 19), bending_tm=270)
    placed = {"0060102": box("a", tonnes=30), "0060202": box("b", tonnes=30)}
    # Each bay floats 20 t more: -20 t in the ends and +40 t in the middle, 14 m apart.
    assert messages(placed, ship) == [
        "shear at bay 2 is -20 t, 1 t under the limit of -19 t",
        "shear at bay 6 is 20 t, 1 t over the limit of 19 t",
        "bending at bay 6 is -280 t·m, 10 t·m under the limit of -270 t·m",
    ]


def test_ballast_mends_the_trim():
    ship, placed = (
        afloat(lcg_m=1),
        {"0020102": box("a", tonnes=125), "0020202": box("b", tonnes=125)},
    )
    assert messages(placed, ship) == ["trim: LCG is 1.400 m, 0.400 m over the limit of 1.000 m"]
    assert messages(placed, ship, ballast_t={"AFT": 62.5}) == []  # 187.5 * 7 / 1312.5 = 1


def test_list():
    placed = {"0020202": box("a", tonnes=125), "0060202": box("b", tonnes=125)}
    assert messages(placed, afloat()) == [
        "list: TCG is -0.250 m, 0.050 m under the limit of -0.200 m"
    ]


def test_gm():
    assert messages({}, afloat(km_m=5.5)) == []
    assert messages({}, afloat(km_m=5.4)) == ["GM is 0.400 m, 0.100 m under the limit of 0.500 m"]


def test_a_displacement_outside_the_table_is_a_fault():
    assert messages({}, afloat(lightship_t=400)) == [
        "displacement is 800 t, 200 t under the limit of 1000 t"
    ]


@pytest.mark.parametrize("ballast", [{"AFT": 200.1}, {"AFT": -1}, {"NONE": 1}])
def test_a_tank_must_exist_and_hold_its_water(ballast):
    [fault] = judge(call(ship=afloat()), {}, (), ballast).verdict.faults
    assert fault.rule == "ballast"


@pytest.mark.parametrize(("port", "fails"), [("A", True), ("B", True), ("C", False)])
def test_the_displacement_limits_of_this_port_and_the_next_hold(port, fails):
    limits = {port: PortLimits(max_displacement_t=1005)}
    found = messages({"0020102": box("a")}, afloat(), port_limits=limits)
    assert found == ["displacement is 5 t over a port's limit of 1005 t"] * fails


@pytest.mark.parametrize(
    ("tonnes", "broken"),
    [
        ({"0020102": 13, "0060202": 10}, []),
        ({"0020102": 14, "0060202": 10}, ["side_to_side", "fore_to_aft"]),
        ({"0020102": 10, "0020202": 10}, ["fore_to_aft"]),
        ({"0020202": 10, "0060202": 10}, ["side_to_side"]),
        ({"0020102": 10, "0060282": 10}, []),
        ({"0020102": 10, "0060282": 11}, ["deck_to_hold"]),
    ],
)
def test_balance_ratios(tonnes, broken):
    placed = {at: box(at, tonnes=weight) for at, weight in tonnes.items()}
    verdict = verdict_of(placed, ship=vessel(balance=Balance(1.0, 1.3, 1.3)))
    assert [fault.rule for fault in verdict.faults] == broken
