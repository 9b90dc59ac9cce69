"""What steers assembly. Prices are in shifts. What a voyage may set is in `Costs`."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Moves:
    """The compiled search reads these from its table, so a new value needs no compiling."""

    round_work: int = 4_000  # between two looks at where the trouble is
    scans_a_work: int = 16  # stacks, rows or hazards that are read in the time of one move
    # Most moves keep to the cargo that is loaded here. One in so many looks elsewhere: at trouble
    # and at what waits, which often pays; at what arrived and at compound moves, which seldom does.
    often: int = 4
    seldom: int = 10
    group: int = 16  # the most containers that a compound move takes out of a block
    priced: int = 48  # once so many places have been priced for a unit, the best of them will do
    few: int = 6  # so few containers for a port are strays in their hatch

    lifting: float = 1.02  # a shift now is certain, and one at a later call may yet be avoided
    unheeded: float = 2.5  # a handling code is worth two shifts, and no cargo ashore
    soft_share: float = 0.45  # the most that all else counts, against a change in real cost
    difficulty: float = 0.3  # so that, of units that wait, those that are easy to place are kept
    overload: float = 10.0  # times the price of an overloaded stack, for twice its limit


@dataclass(frozen=True)
class Assembly:
    moves: Moves = Moves()

    # Work is counted by the search: 1 is about a move tried, and takes a third of a microsecond.
    work_a_unit: int = 600  # for each unit placed
    work_before_more: int = 320  # the same with a forecast, since later calls build over the stow
    work_an_overstow: int = 25_000  # then: it costs more than its own shift, as a hatch is tied
    least_work: int = 180_000  # a small ship is quick anyhow, and each of her shifts tells
    slices: int = 16  # between two, heat and prices change and the clock is read
    refloat_every: int = 4  # slices, after which the ballast is set and the limits are renewed
    varied: float = 0.4  # weights with less spread than this, to their mean, need less ordering
    stuck_work: float = 2.5  # times a slice's work, while cargo waits or a few stacks are too heavy
    work_a_second: int = 500_000  # what a step may take of each second that a time limit leaves
    rounds: int = 40  # of further search, for limits that are still broken after the slices
    retrials: int = 6  # for cargo that still waits after that, and for what the judge faults

    # From the first slice to the last. Hot enough at first to trade an overstow for a later gain.
    real_heat: tuple[float, ...] = (0.16, 0.05)
    soft_heat: tuple[float, ...] = (0.012, 0.0005)
    waiting: tuple[float, ...] = (1.0, 1.5, 2.0, 3.0, 10.0, 100.0)  # it first seeks a cheap place
    choosing: float = 0.7  # from this share of the slices on, containers have their own prices
    mending: float = 0.25  # of the usual heat and work: a revision is to move little
    # Where overstows and waiting units are over this share of the units, they and the long crane
    # come first, and good practice counts for only so much of its price.
    crowded: float = 0.025
    crowded_weight: tuple[float, ...] = (0.008, 0.015, 0.07, 0.18)

    breach_a_tonne: float = 0.002  # at first, so that the search can cross a limit
    breach_on_deck: float = 2.0  # the same, for twice a stack's limit
    breach_rise: float = 2.5  # after each slice that ends with the limit broken
    margin_a_tonne: float = 0.1  # the most that it comes to within the limit's margin
    aim_a_tonne: float = 0.0005  # off a mere aim, such as floating upright
    margin_given: float = 0.9  # of a usual margin, before cargo is restowed or left for it
    # The share that is kept in hand of an assumed lashing, and of a firm one: GM rises as she goes.
    near_lashing: tuple[float, float] = (0.04, 0.2)
    most_lashing: float = 0.05  # for each unit: decks past saving must not outweigh the forecast
    crane_weight: float = 4.0  # a move pays only its bays' share in being the long crane
    whole_hold: int = 24  # containers for one port, from which a hold's opening is paid in full
    crane_softness: float = 4.0  # bays so many moves under the longest count a third as much
    upright_m: float = 0.05  # within this TCG, the price of list eases off
    later_list: float = 0.3  # of its price, for each later departure

    # The terminal's half.
    off_prestow: float = 10.0  # a slot not filled as asked: the carrier chose its overstows
    off_weight: float = 0.005  # a tonne off a slot's weight: more than standing lower would gain
    yard_tries: int = 800  # exchanges for each container
    yard_heat: tuple[float, float] = (0.3, 0.005)  # first and last, in rehandles

    # The forecast.
    claimed_cell: float = 0.15  # when it needs all the room that is left
    usable: float = 0.7  # of the free cells: heights, weights and lengths bar the rest
    scarcity: float = 5.0  # the power of its need to that room, by which the price falls
    plenty: float = 0.03  # the least share of that price, which keeps a port's cargo together
    covered_plug: float = 2.0  # under dry cargo, when it needs them all
    spoilt_cell: float = 0.004  # a free cell over cargo that leaves before the forecast's does
    closed_cell: float = 0.05  # a free cell over what bears nothing, or only one 20 ft


ASSEMBLY = Assembly()
