"""All that the search knows, as one record of fixed size. Memory that it leaves unused is free."""

from __future__ import annotations

from typing import Annotated

from bayplan.planner.assembly.parameters import Moves
from bayplan.planner.assembly.search.records import Byte, Index
from bayplan.rules.columns import Ledge

BOXES, PILES, HATCHES, BAYS, LEVELS = 100_000, 5_000, 5_000, 128, 32
DUES = 62  # later ports than so many count as one
ROWS = 1_032  # of stability; no power of two, which would crowd the processor's cache
HAZARDS, SPACES, LIDS, JOURNAL, GROUP, LATER = 1_024, 256, 8, 512, 96, 96
QUANTILES, CRANE_SPAN, BULKHEADS = 1_024, 64, 1_024
SPARE_UNITS = 2 * JOURNAL + 8  # a compound move may make two with each of its steps

NONE, EVERYWHERE = -1, -2
WAITING, IN_THE_AIR, GONE = -1, -2, -3  # a unit without a pile: ashore; pinned over a gap; parted
ROLLED = -4  # or ashore by the choice of stage 1, and for now out of the search
EITHER, HOLD, DECK = -1, 0, 1
THIS_CALL = 0  # due calls are ranked from 1
UNLIMITED = 1e12


class BoxRecord:
    """A container. They are sorted by due call, length and weight."""

    tonnes: float
    height: float
    loaded_height: float
    lashed_t: float
    wind_kn: float
    worth: float  # times `Prices.ashore`; 0 for through cargo, which has its own price
    due: int
    unit: int
    by_weight: int  # its place in `Ship.by_weight`
    twenty: bool
    reefer: bool
    through: bool
    arrived: bool  # it stood in a stack when the search began
    named: bool  # the pre-stow has a slot for this very container
    pinned: bool
    pinned_end: int
    long: bool
    on_top: bool
    oversize: bool
    inboard: bool  # these three are handling codes
    bottom: bool
    covered: bool
    side: int
    ceiling: float
    call: int  # its due call, unranked
    hazard: int  # its kind, for segregation and for the spaces that bar it; or 0
    shunned: int  # the pile in which the judge faulted it, or EVERYWHERE
    ahead: int  # its overhang in half cells, and in rows
    astern: int
    left: int
    right: int
    was_pile: int  # in the previous plan
    was_level: int
    was_end: int
    kind: int  # those of one kind match the same slots of a pre-stow; from 1
    marks: int
    yard_first: int  # its stack in `Ship.in_yard`
    yard_count: int
    loaded_at: float
    pile: int  # these four are kept up only for special cargo
    level: int
    end: int
    floor: float
    cleared: int  # twice the pile, plus the end, at which it was last found clear


class UnitRecord:
    """What fills one cell. Its ends are named as it stands unless it is turned."""

    fore_t: float  # a 40 ft has half its weight at each end
    aft_t: float
    fore_m: float
    aft_m: float
    weight: float
    order: float  # the lower in a stack, the less
    pile: int
    fore: int  # its containers; one alone is `fore`
    aft: int
    queued: int  # its place in `Ship.waiting`
    fore_due: Byte
    aft_due: Byte
    count: Byte
    shape: Byte
    plugs: Byte
    through: Byte
    bears: Byte  # the ends on which something may stand
    special: bool  # long, out of gauge, dangerous, or bound to a side or a height
    pinned: bool
    arrived: bool
    fixed: bool  # `turned` says which way it stands, and not the stack
    turned: bool
    difficulty: float
    turn: int  # the last move that made or parted it, and may yet be taken back


class Stow:
    """The units of one stack from the bottom up, and what `stack_up` finds of them."""

    count: int
    keep: int  # so many cells stand as they arrived
    kept: int  # the containers that do: a column of 20 ft may stay while the other is worked
    lifted: int
    placed: int  # containers set down at this call
    loaded_ends: int
    overstows: int
    earliest: int
    earliest_kept: int
    gap: int  # the level of a lone 20 ft beside which another could stand, or NONE
    fussy: bool  # it holds reefers or special cargo, whose level matters
    weight: float
    load_40: float
    height: float
    moment: float  # about its base
    real: float
    working: float
    soft: float
    tops_m: Annotated[list[float], 2]  # by end
    sides_m: Annotated[list[float], 2]  # without over-height, which keeps off no wind
    intact: Annotated[list[int], 2]  # the levels that stand as they arrived
    units: Annotated[list[int], LEVELS]
    boxes: Annotated[list[list[Index]], LEVELS, 2]  # by level and end; a 40 ft is at both


class Partner:
    """Where a container is, apart from its record: moves look at many that they never touch."""

    pile: Index
    unit: Index  # NONE if it arrived


class Wanted:
    """A slot of the carrier's pre-stow."""

    kind: Index
    marks: Index
    call: int
    tonnes: float


class PileRecord:
    stow: int  # in `Ship.stows`
    hatch: int
    bay: int
    tiers: int
    space: int  # its row of `Ship.barred`
    only_call: int
    end: int  # of a lone 20 ft under a pinned one
    ledge: Ledge
    arrived_through: int
    pin_count: int
    on_deck: bool
    outboard: bool
    settled: bool  # stage 2 planned the port of each cell over the whole forecast
    by_manual: bool
    excused: bool  # it broke a limit on deck as it arrived, and may go on so if left alone
    max_height: float
    max_column: float
    max_load_20: float
    max_load_40: float
    bay_number: int
    tcg_m: float
    base_m: float
    under_cover: int  # the level that takes no over-height
    port: int  # its neighbours on deck
    starboard: int
    sight_m: float
    lashing: float  # its share of the limits
    new_lashing: float
    takes: Annotated[list[Byte], LEVELS]
    plugs: Annotated[list[Byte], LEVELS]
    arrived: Annotated[list[list[Index]], LEVELS, 2]  # as `Stow.boxes`
    low_place: Annotated[list[float], LEVELS]  # what each level is worth to the forecast
    bridge_tiers: int
    short_rod_tier: int
    long_rod_tier: int
    limits_kn: Annotated[list[float], 4]
    pins: Annotated[list[int], LEVELS]  # a pinned container of each level, or NONE
    # The search starts by adding these units: 20 ft that level its top, and then the others.
    filler_count: int
    given_count: int
    given: Annotated[list[int], 2 * LEVELS]
    most_20_t: Annotated[list[float], LEVELS]  # by the securing manual
    most_40_t: Annotated[list[float], LEVELS]
    wanted: Annotated[list[list[Wanted]], LEVELS, 2]


class HatchCost:
    back: int  # deck containers lifted with a cover, and put back where they were
    overstows: int
    earliest: int  # under its covers
    soft: float
    ahead: float


class HatchRecord:
    bay: int
    first_pile: int
    piles: int
    cells: int
    plugs: int  # that are free
    opened: bool
    hold_work: int  # containers in and out of the hold by choice
    hold_cells: int
    hold_free: int
    deck_kept: int
    low_place: float  # of a free cell in its hold
    cost: HatchCost
    new: HatchCost
    hold_count: int  # the holds that cannot be opened under this deck's cargo
    deck_count: int  # and the decks that opening this hold clears; both begin with its own
    holds: Annotated[list[int], LIDS]
    decks: Annotated[list[int], LIDS]
    in_hold: Annotated[list[int], DUES + 2]  # containers by due call
    on_deck: Annotated[list[int], DUES + 2]
    taken: Annotated[list[int], DUES + 2]  # cells by due call


class BayRecord:
    number: int
    before: int  # the bays that one crane works with it; `Ship.bay_count` stands for none
    after: int
    first_pile: int
    piles: int
    arm: float
    tonnes: float
    fair_t: float
    fixed_moves: int
    moves: Annotated[list[int], DUES + 2]  # at this call, and at each due call


class Due:
    first_box: int
    boxes: int
    crane_price: float
    crane_floor: int  # a long crane under this gains nothing
    crane_target: int
    across: float  # the moment of its cargo
    list_price: float  # these two are for all that is on board until this call
    list_scale: float
    in_way: float  # the share of the forecast that is loaded while its cargo is on board
    plug_price: float
    spoil_price: float  # of a free cell over its cargo
    own_cell: float


class Later:
    """One of `Ship.rows` at a later departure, for the cargo that is still on board."""

    row: int
    due: int  # the first due call of that cargo
    low: float
    high: float
    value: float


class Prices:
    shift_now: float
    ashore: float
    waiting: float  # rises to `ashore`, so that cargo first looks for a cheap place
    height: float
    lashing: float
    heavy_high: float
    heavy_on_light: float
    heavy_on_empty: float
    out_of_gauge_high: float
    step: float
    tower: float
    outboard_reefer: float
    spread: float
    deck_first: float
    deck_tier: float  # for each tier up, while holds will stand empty
    twenty_room: float
    closed_cell: float
    firm_deck: float
    later_breach: float
    moved: float
    pinned_block: float
    stranded: float
    windage_t: float
    rehandle: float
    off_prestow: float
    off_weight: float
    hold: Annotated[list[float], GROUP]  # by a port's containers in one hold
    crane: Annotated[list[float], 2 * CRANE_SPAN + 1]  # by two bays' moves over the target
    # By two due calls of a hatch with none between: the worth of a cell that is free then.
    gap: Annotated[list[list[float]], DUES + 2, DUES + 2]
    plug_gap: Annotated[list[list[float]], DUES + 2, DUES + 2]  # and of a plug


class Decks:
    most_share: float
    near: float  # the soft cost sets in so far under that
    breach: float  # of firm limits, as last reckoned
    overload: float  # the soft cost of the stacks that were loaded here, unpriced
    firm_lashing: bool
    firm_sight: bool
    motion: Annotated[list[float], 7]
    tonnes: Annotated[list[float], LEVELS]  # of the column that is being reckoned
    heights: Annotated[list[float], LEVELS]
    winds: Annotated[list[float], LEVELS]


class Rows:
    count: int
    breach: float  # priced, with what is off its aim
    broken: bool  # as the slice began
    value: Annotated[list[float], ROWS]
    low: Annotated[list[float], ROWS]
    high: Annotated[list[float], ROWS]
    margin: Annotated[list[float], ROWS]  # so far outside, a row is only off its aim
    aim_price: Annotated[list[float], ROWS]
    price: Annotated[list[float], ROWS]
    per_metre_up: Annotated[list[float], ROWS]
    per_tonne: Annotated[list[list[float]], PILES, ROWS]


class Cost:
    real: float  # shifts, overstows and cargo ashore
    firm: float  # breaches of the ship's own limits
    # These two never buy a shift: the long crane, list and what later calls will pay; practice.
    working: float
    soft: float
    stranded: int
    lifted: int


class Change:
    """New stows for up to two piles, and the units that go elsewhere."""

    count: int
    piles: Annotated[list[int], 2]
    stows: Annotated[list[int], 2]
    sent: int
    counted: bool  # whether it alters any count of a hatch or a bay
    hatch_count: int
    deck_count: int
    balance: float
    breach: float
    cost: Cost
    units: Annotated[list[int], 4 * LEVELS]
    to: Annotated[list[int], 4 * LEVELS]
    hatches: Annotated[list[int], 2 * LIDS]
    decks: Annotated[list[int], 6]


class Entry:
    """What a step changed that may be taken back: a pile, and where its other units were."""

    pile: int
    count: int
    sent: int
    units: Annotated[list[int], LEVELS]
    others: Annotated[list[int], LEVELS]
    places: Annotated[list[int], LEVELS]


class Ship:
    seed: int
    work: int
    real_heat: float
    soft_heat: float
    soft_weight: float
    heavy_below: bool
    mending: bool
    prestow: bool
    forecast: bool
    taking_back: bool  # what is restored was clear before, so it is not checked
    trading: bool
    in_place: bool  # a unit takes the very level of the one that it replaces
    may_land: bool  # whether cargo may be left ashore to mend a breach
    box_count: int
    unit_count: int
    pile_count: int
    hatch_count: int
    bay_count: int
    due_count: int
    twenty_count: int
    alike_count: int
    booked_count: int
    loose_count: int
    waiting_count: int
    troubled_count: int
    stray_count: int
    gap_count: int  # the piles with room for one 20 ft alone
    later_count: int
    next_unit: int
    turn: int
    hazard_count: int
    rival_count: int  # the first of `hazards`, which are more than live reefers
    oversize_count: int
    bulkhead_count: int
    journal_count: int
    group_count: int
    balance: float
    moves: Moves
    total: Cost
    change: Change
    prices: Prices
    decks: Decks
    luck: Annotated[list[float], QUANTILES]  # of the exponential distribution
    group: Annotated[list[int], GROUP]
    later: Annotated[list[Later], LATER]
    dues: Annotated[list[Due], DUES + 2]
    bays: Annotated[list[BayRecord], BAYS + 1]
    bulkheads: Annotated[list[float], BULKHEADS]
    journal: Annotated[list[Entry], JOURNAL]
    hatches: Annotated[list[HatchRecord], HATCHES]
    piles: Annotated[list[PileRecord], PILES]
    stows: Annotated[list[Stow], PILES + 2]
    troubled: Annotated[list[int], PILES]
    boxes: Annotated[list[BoxRecord], BOXES]
    units: Annotated[list[UnitRecord], BOXES + SPARE_UNITS]
    loose: Annotated[list[int], BOXES]  # the containers that are placed at this call
    strays: Annotated[list[int], BOXES]
    by_weight: Annotated[list[Index], BOXES]
    by_worth: Annotated[list[Index], BOXES]  # the load list, the cheapest first
    cheaper: Annotated[list[Index], BOXES]  # those of them that could give way to another
    partners: Annotated[list[Partner], BOXES]
    waiting: Annotated[list[int], BOXES]
    alike: Annotated[list[int], BOXES]  # the new containers, by kind and weight
    in_yard: Annotated[list[int], BOXES]  # stack by stack, from the ground up
    hazards: Annotated[list[int], BOXES]  # the containers that others must keep away from
    oversize: Annotated[list[int], BOXES]
    terms: Annotated[list[list[Byte]], HAZARDS, HAZARDS]
    barred: Annotated[list[list[Byte]], SPACES, HAZARDS]
    rows: Rows
