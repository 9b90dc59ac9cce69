"""The paper's costs and models, against brute force and against the formulation as printed."""

from collections import Counter
from functools import cache
from itertools import combinations, pairwise, permutations, product
from math import inf
from random import Random

import pytest

from bayplan.model import Balance
from bayplan.planner.yan2005.arrival import Fixed
from bayplan.planner.yan2005.block_model import BlockModel, BlockProblem
from bayplan.planner.yan2005.estimate import estimated_cost, first_port_cost
from bayplan.planner.yan2005.first_stow import first_stow
from bayplan.planner.yan2005.groups import Groups
from bayplan.planner.yan2005.messages import Box, Job
from bayplan.planner.yan2005.program import Program, Stop
from bayplan.planner.yan2005.ship import blocks_of
from bayplan.planner.yan2005.slot_model import SlotModel, quantities
from bayplan.study.paper import box_vessel


def optimum(program):
    solve = program.solve_with_highs(Stop()).solve
    assert not solve.at_limit
    return inf if solve.objective is None else solve.objective


@pytest.mark.parametrize(
    ("on_deck", "block", "opposite", "paper", "uneven"),
    [
        pytest.param(False, 4, None, 2, 3, id="within a block that holds 1-4"),
        pytest.param(True, None, 4, 2, 7, id="on deck over 1-4"),
        pytest.param(False, None, 4, 2, 7, id="in the hold under 1-4"),
        pytest.param(False, None, 7, 4, 14, id="in the hold under 1-7"),
        pytest.param(False, None, 5, 2, 7, id="in the hold under 1-5"),
        pytest.param(True, 5, 5, 0, 0, id="with and over 1-5"),
        pytest.param(True, 7, 7, 0, 0, id="with and over 1-7"),
        pytest.param(False, 2, 2, 0, 0, id="with and under cargo that has left"),
    ],
)
def test_the_cost_of_a_group_from_2_to_5(on_deck, block, opposite, paper, uneven):
    def cost(size, aboard):
        cargo = ({due: aboard} if due else {} for due in (block, opposite))
        return estimated_cost(Groups(2, 5, size, 0, 1), on_deck, *cargo, f=1)

    assert cost(size=2, aboard=2) == paper
    assert cost(size=3, aboard=7) == uneven


def test_f_weighs_only_the_cost_within_a_block():
    assert estimated_cost(Groups(2, 5, 8, 0, 1), False, {4: 1}, {7: 3}, f=0.25) == 6 + 2


def test_the_first_port_charges_the_hold_by_the_length_of_the_trip():
    group = Groups(1, 5, 10, 0, 1)
    assert (first_port_cost(group, on_deck=True), first_port_cost(group, on_deck=False)) == (0, 2.5)


def block_problem(seed, bays, hatches, kinds):
    draw = Random(seed)
    port = draw.choice((0, 1, 1, 1))
    fixed = {}
    for block in blocks_of(box_vessel(bays, hatches, 1 + hatches % 2, 2), "42G1"):
        dues = [draw.randint(2, 4) for _ in range(port * draw.randint(0, block.capacity // 2))]
        fixed[block] = Fixed(Counter(dues), {due: 10 * dues.count(due) for due in dues})
    groups = []
    for count in kinds:
        load, size = port + draw.choice((0, 0, 0, 1)), draw.randint(1, 2)
        groups.append(
            Groups(load, draw.randint(load + 1, 4), size, size * draw.randint(8, 12), count)
        )
    balance = draw.choice((None, Balance(1, 2, 2), Balance(1.5, 4, 4)))
    return BlockProblem(port, fixed, groups, balance, f=draw.choice((0.5, 1)))


def one_by_one(problem):
    return [group for group in problem.groups for _ in range(group.count)]


def a(problem, group, block):
    if problem.port == 0:
        return first_port_cost(group, block.on_deck)
    others = (
        c.boxes
        for b, c in problem.fixed.items()
        if b.hatch == block.hatch and b.on_deck != block.on_deck
    )
    boxes = problem.fixed[block].boxes
    return estimated_cost(group, block.on_deck, boxes, sum(others, Counter()), problem.f)


def forbidden_by_4(problem, upper, deck, lower, hold):
    stacked = deck.on_deck and not hold.on_deck and deck.hatch == hold.hatch
    return stacked and upper.load == lower.load == problem.port and upper.due > lower.due


def balance_rows(problem):
    """For each limit, a factor by block: the weights times the factors may not exceed 0."""
    if not (limits := problem.balance):
        return []
    blocks = list(problem.fixed)
    deck, hold = [b.on_deck for b in blocks], [not b.on_deck for b in blocks]
    port, starboard = [b.side < 0 for b in blocks], [b.side > 0 for b in blocks]
    fore, aft = ([max(0, sign * b.site.bay.lcg_m) for b in blocks] for sign in (1, -1))
    return [
        {block: one - limit * other for block, one, other in zip(blocks, these, those, strict=True)}
        for these, limit, those in (
            (deck, limits.deck_to_hold, hold),
            (port, limits.side_to_side, starboard),
            (starboard, limits.side_to_side, port),
            (fore, limits.fore_to_aft, aft),
            (aft, limits.fore_to_aft, fore),
        )
    ]


def best_assignment(problem):
    groups, rows = one_by_one(problem), balance_rows(problem)

    def allowed(placed):
        for port in range(problem.port, 4):
            boxes = {block: content.boxes_after(port) for block, content in problem.fixed.items()}
            tonnes = {block: content.tonnes_after(port) for block, content in problem.fixed.items()}
            for group, block in placed:
                if group.load <= port < group.due:
                    boxes[block] += group.size
                    tonnes[block] += group.tonnes
            if any(count > block.capacity for block, count in boxes.items()):
                return False
            if any(sum(row[block] * tonnes[block] for block in row) > 1e-9 for row in rows):
                return False
        return not any(forbidden_by_4(problem, *x, *y) for x, y in permutations(placed, 2))

    costs = {
        (group, block): a(problem, group, block) for group in groups for block in problem.fixed
    }
    choices = (
        list(zip(groups, to, strict=True)) for to in product(problem.fixed, repeat=len(groups))
    )
    return min((sum(map(costs.get, placed)) for placed in choices if allowed(placed)), default=inf)


def printed_block_model(problem):
    program, groups, blocks = Program(), list(enumerate(one_by_one(problem))), problem.fixed
    x = {(i, j): program.variable(cost=a(problem, g, j)) for i, g in groups for j in blocks}
    for port in range(problem.port, 4):
        aboard = [(i, group) for i, group in groups if group.load <= port < group.due]
        for j, content in blocks.items():  # (2)
            program.at_most(
                [(x[i, j], g.size) for i, g in aboard], j.capacity - content.boxes_after(port)
            )
        for row in balance_rows(problem):  # (5) to (7)
            placed = sum(row[j] * content.tonnes_after(port) for j, content in blocks.items())
            terms = [(x[i, j], row[j] * g.tonnes) for i, g in aboard for j in blocks if row[j]]
            program.at_most(terms, -placed)
    for i, _ in groups:  # (3)
        program.equal([(x[i, j], 1) for j in blocks], 1)
    for ((i, upper), (k, lower)), (deck, hold) in product(
        permutations(groups, 2), permutations(blocks, 2)
    ):
        if forbidden_by_4(problem, upper, deck, lower, hold):  # (4)
            program.at_most([(x[i, deck], 1), (x[k, hold], 1)], 1)
    return program


def assert_same_optima(found, expected):
    assert found == pytest.approx(expected, abs=1e-3)
    assert sum(0 < each < inf for each in expected) >= len(expected) / 4, "the cases are too easy"


@pytest.mark.parametrize(
    ("bays", "hatches", "kinds"), [(1, 1, (1, 2, 1, 1)), (1, 2, (1, 1, 2)), (2, 1, (2, 1, 1))]
)
def test_stage_1_against_brute_force(bays, hatches, kinds):
    problems = [block_problem(seed, bays, hatches, kinds) for seed in range(40)]
    found = [optimum(BlockModel(problem).program) for problem in problems]
    assert_same_optima(found, [best_assignment(problem) for problem in problems])


def test_stage_1_against_the_printed_model():
    problems = [block_problem(seed, 2, 1, (3, 1, 2, 1, 1)) for seed in range(30)]
    found = [optimum(BlockModel(problem).program) for problem in problems]
    assert_same_optima(found, [optimum(printed_block_model(problem)) for problem in problems])


def slot_job(seed, heights, last):
    draw = Random(seed)
    stacks = tuple(tuple(f"{n}{level:02}" for level in range(h)) for n, h in enumerate(heights))
    taken = (at for stack in stacks for at in stack[: draw.randint(0, len(stack))])
    arrival = {at: Box(f"on {at}", draw.randint(1, last)) for at in taken}
    aboard, loads = [box.due for box in arrival.values()], Counter()
    for port in range(1, last):
        aboard = [due for due in aboard if due > port]
        for _ in range(draw.randint(0, sum(heights) - len(aboard))):
            aboard.append(draw.randint(port + 1, last))
            loads[port, aboard[-1]] += 1
    now = [due for (load, due), count in loads.items() if load == 1 for _ in range(count)]
    reserved = tuple((*pair, count) for pair, count in loads.items() if pair[0] > 1)
    return Job(
        1, stacks, arrival, tuple(Box(f"new {n}", due) for n, due in enumerate(now)), reserved
    )


def fewest_shifts(job, last):
    """Over every way to stack the cargo on leaving every port."""
    loads = quantities(job)

    @cache
    def stackings(cargo):
        slots = [n for n, stack in enumerate(job.stacks) for _ in stack]
        return {
            tuple(
                tuple(d for d, s in zip(order, used, strict=True) if s == n)
                for n in range(len(job.stacks))
            )
            for used in set(combinations(slots, len(cargo)))
            for order in set(permutations(cargo))
        }

    def lifted(port, before, after):
        stay = 0
        while stay < min(len(before), len(after)) and before[stay] == after[stay]:
            stay += 1
        return sum(due > port for due in before[stay:])

    @cache
    def from_here(port, piles):
        if port == last:
            return 0
        cargo = [due for pile in piles for due in pile if due > port]
        cargo += (due for (load, due), n in loads.items() if load == port for _ in range(n))
        return min(
            sum(lifted(port, *pair) for pair in zip(piles, after, strict=True))
            + from_here(port + 1, after)
            for after in stackings(tuple(sorted(cargo)))
        )

    piles = (
        tuple(job.arrival[at].due for at in stack if at in job.arrival) for stack in job.stacks
    )
    return from_here(job.port, tuple(piles))


def printed_slot_model(job, last):
    """Every port from 0, where the arrival condition is loaded, and every row in full."""
    program, slots = Program(), [at for stack in job.stacks for at in stack]
    loads = quantities(job) + Counter((0, box.due) for box in job.arrival.values())
    s = {
        (k, m, v, at): program.variable(cost=int(v < m))
        for k, m in combinations(range(last + 1), 2)
        for v in range(k + 1, m + 1)
        for at in slots
    }
    y = {(k, at): program.variable() for k in range(last) for at in slots}

    def total(test, sign=1):
        return [(variable, sign) for index, variable in s.items() if test(*index)]

    for p, q in combinations(range(last + 1), 2):  # (11)
        loaded = total(lambda k, m, v, at, p=p, q=q: (k, m) == (p, q))
        reloads = total(lambda k, m, v, at, p=p, q=q: (v, m) == (p, q), -1)
        program.equal(loaded + reloads, loads[p, q])
    for p, slot in y:  # (12)
        present = total(lambda k, m, v, at, p=p, slot=slot: at == slot and k <= p < v)
        program.equal([*present, (y[p, slot], -1)], 0)
    for p, (low, high) in product(
        range(last), (x for stack in job.stacks for x in pairwise(stack))
    ):
        program.at_least([(y[p, low], 1), (y[p, high], -1)], 0)  # (13)
        comes_off = total(lambda k, m, v, at, p=p, low=low: at == low and v == p)
        stays = total(lambda k, m, v, at, p=p, high=high: at == high and k < p < v)
        program.at_most(comes_off + stays, 1)  # (14)
    for slot, box in job.arrival.items():  # (15), (16)
        program.equal([(s[0, box.due, v, slot], 1) for v in range(1, box.due + 1)], 1)
    return program


def slot_optimum(job):
    model = SlotModel(job)
    solve = model.program.solve_with_cp_sat(Stop(), model.values_of(first_stow(job))).solve
    assert not solve.at_limit
    return solve.objective


@pytest.mark.parametrize("heights", [(4,), (3, 2)])
def test_stage_2_against_brute_force(heights):
    jobs = [slot_job(seed, heights, last=6) for seed in range(30)]
    assert_same_optima([slot_optimum(job) for job in jobs], [fewest_shifts(job, 6) for job in jobs])


def test_stage_2_against_the_printed_model():
    jobs = [slot_job(seed, (4, 3), last=6) for seed in range(20)]
    expected = [optimum(printed_slot_model(job, 6)) for job in jobs]
    assert_same_optima([slot_optimum(job) for job in jobs], expected)


def test_the_first_stow_is_a_solution_of_the_slot_model():
    for seed in range(30):
        job = slot_job(seed, (3, 3, 2), last=6)
        model, stays = SlotModel(job), first_stow(job)
        for variable in model.values_of(stays):
            model.program.equal([(variable, 1)], 1)
        assert optimum(model.program) == sum(stay.off < stay.due for stay in stays)
