"""Shifts, overstows, crane moves and cost, on a call at A with B, C and D ahead."""

from bayplan.model import Costs, LeftAshore, Overstows, Shift
from bayplan.rules import judge
from tests.builders import box, call, verdict_of, vessel


def test_working_a_hold_lifts_all_that_stands_on_its_hatch_and_nothing_on_the_next():
    deck = {"0020182": box("a"), "0020382": box("b"), "0020282": box("next hatch")}
    verdict = verdict_of({"0020102": box("new", "C")}, on_board=deck, ship=vessel(hatches=2))
    assert verdict.shifts == (Shift("a", hatch="002-1"), Shift("b", hatch="002-1"))
    assert (verdict.inter_block, verdict.intra_block) == (2, 0)


def test_cargo_over_a_discharge_is_lifted_and_may_go_back_where_it_was():
    here = call([box("new")], on_board={"0020182": box("off", "A"), "0020184": box("top")})
    verdict = judge(here, {"new": "0020182", "top": "0020184"}).verdict
    assert verdict.shifts == (Shift("top", below="off"),)
    assert (verdict.inter_block, verdict.intra_block, verdict.faults) == (0, 1, ())
    assert verdict.moves == {2: 4}  # top off, off off, new on, top on


def test_a_container_lifted_for_two_reasons_counts_once():
    on_board = {"0020102": box("in hold", "A"), "0020182": box("off", "A"), "0020184": box("top")}
    verdict = judge(call(on_board=on_board), {"top": "0060102"}).verdict
    assert (verdict.inter_block, verdict.intra_block) == (1, 0)


def test_moving_a_through_container_is_a_shift():
    verdict = judge(call(on_board={"0020182": box("a")}), {"a": "0060182"}).verdict
    assert (verdict.shifts, verdict.moves) == ((Shift("a"),), {2: 1, 6: 1})


def test_a_20_ft_beside_a_discharge_stays_but_a_40_ft_over_both_is_lifted():
    on_board = {
        "0010182": box("off", "A", "22G1"),
        "0030182": box("beside", size="22G1"),
        "0020184": box("over"),
    }
    verdict = judge(call(on_board=on_board), {"beside": "0030182", "over": "0060182"}).verdict
    assert [shift.id for shift in verdict.shifts] == ["over"]


def test_overstows_that_arrived_are_kept_apart_from_those_added():
    on_board = {"0020102": box("b", "B"), "0020104": box("c", "C")}
    verdict = verdict_of({"0020182": box("d", "D"), "0020282": box("b2", "B")}, on_board=on_board)
    assert verdict.overstows == Overstows(stack=1, hatch=1, arrived=1, added=1)


def test_on_a_loop_cargo_for_this_port_next_round_leaves_last():
    placed = {"0020182": box("d", "D"), "0020184": box("round trip", "A")}
    assert verdict_of(placed, loop=True).overstows.stack == 1


def test_the_long_crane_is_the_busiest_pair_of_neighbouring_bays():
    moves = {2: 3, 6: 1, 10: 2, 14: 3}
    places = ("0182", "0282", "0184")
    placed = {f"{bay:03}{at}": box(f"{bay}{at}") for bay, n in moves.items() for at in places[:n]}
    verdict = verdict_of(placed, ship=vessel(bays=4))
    assert (verdict.moves, verdict.long_crane) == (moves, 5)


def test_the_cost_adds_up_the_carriers_prices():
    costs = Costs(shift=2, shift_by_port={"A": 7}, ashore=50, long_crane=0.5)
    here = call([box("new"), box("late")], on_board={"0020182": box("top", "C")}, costs=costs)
    departure = judge(here, {"new": "0020102", "top": "0020182"}, [LeftAshore("late", "")])
    assert departure.cost == 7 + 2 + 50 + 3 * 0.5  # a shift, an overstow, one ashore, three moves
