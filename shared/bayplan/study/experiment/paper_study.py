"""The paper's experiments: published, reproduced, and with the default method."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from statistics import fmean

from bayplan.model import Settings
from bayplan.planner.yan2005.messages import Solve
from bayplan.study.experiment.runs import Outcome, measure
from bayplan.study.experiment.tables import Table, figure
from bayplan.study.paper import paper_voyage


@dataclass(frozen=True)
class Row:
    """One of the paper's results, from CPLEX 7.1 on a 1.8 GHz Pentium 4."""

    label: str
    case: str
    group_size: int | str
    f: float
    between_blocks: int
    within_blocks: int
    seconds: int


ROWS = (
    Row("1,000 slots", "small", "auto", 1, 61, 6, 7307),
    Row("3,200 slots, H = 20", "large", 20, 1, 58, 1, 3430),
    Row("3,200 slots, H = 10", "large", 10, 1, 74, 2, 4224),
    Row("3,200 slots, H = 5", "large", 5, 1, 77, 4, 5707),
    Row("H = 20, f = 0.25", "large", 20, 0.25, 40, 6, 3478),
    Row("H = 20, f = 0.5", "large", 20, 0.5, 60, 1, 3415),
    Row("H = 20, f = 0.75", "large", 20, 0.75, 60, 1, 3462),
    Row("H = 20, load 0.37", "large-low", 20, 1, 0, 1, 1251),
    Row("H = 20, load 0.77", "large-high", 20, 1, 141, 2, 4941),
)
# The quick one has both ships, and one step along each of H, f and the load.
PRESETS = {"paper": ROWS, "quick": tuple(ROWS[at] for at in (0, 1, 3, 4, 7))}


@dataclass(frozen=True)
class Trial:
    case: str
    seed: int  # of the forecast
    row: Row | None = None  # None: the default method, which has no H or f

    def __str__(self) -> str:
        what = f"yan2005, {self.row.label}" if self.row else f"default, {self.case}"
        return f"{what}, seed {self.seed}"


@dataclass(frozen=True)
class Comparison:
    """One row's outcomes, by seed."""

    row: Row
    reproduced: Sequence[Outcome]
    default: Sequence[Outcome]

    @property
    def valid(self) -> bool:
        return not any(outcome.fault for outcome in (*self.reproduced, *self.default))


def trials(rows: Sequence[Row], seeds: int) -> list[Trial]:
    pairs = ((row, seed) for seed in range(1, seeds + 1) for row in rows)
    both = (Trial(row.case, seed, each) for row, seed in pairs for each in (None, row))
    return list(dict.fromkeys(both))


def run(trial: Trial) -> Outcome:
    voyage, row = paper_voyage(trial.case, trial.seed), trial.row
    if row is None:
        return measure(voyage)
    settings = Settings("yan2005", options={"H": row.group_size, "f": row.f})
    return measure(replace(voyage, settings=settings), with_models=True)


def compare(rows: Sequence[Row], outcomes: Mapping[Trial, Outcome]) -> list[Comparison]:
    seeds = sorted({trial.seed for trial in outcomes})
    return [
        Comparison(
            row,
            [outcomes[Trial(row.case, seed, row)] for seed in seeds],
            [outcomes[Trial(row.case, seed)] for seed in seeds],
        )
        for row in rows
    ]


def tables(comparisons: Sequence[Comparison]) -> list[Table]:
    seeds = len(comparisons[0].reproduced)
    note = (
        "Shifts are between blocks + within blocks. "
        + (f"Means over {seeds} seeded forecasts. " if seeds > 1 else "One seeded forecast. ")
        + "Published times are from CPLEX 7.1 on a 1.8 GHz Pentium 4; the others are from this run."
    )
    if valid := [each for each in comparisons if each.valid]:
        paper = sum(mean_seconds(each.reproduced) for each in valid)
        ratio = paper / sum(mean_seconds(each.default) for each in valid)
        note += f" Over all rows, yan2005 took {ratio:.1f} times as long as the default method."
    return [
        Table(
            "The paper's study",
            (
                *("Case", "Published shifts", "Published s", "yan2005 shifts", "yan2005 s"),
                *("Default shifts", "Default s", "Speed ratio"),
            ),
            [result_cells(each) for each in comparisons],
            note,
        ),
        Table(
            "The models that yan2005 solved",
            (
                "Case",
                "Largest stage 1",
                "Largest stage 2",
                "Blocks solved",
                "At a limit",
                "Fallbacks",
            ),
            [_model_cells(each) for each in comparisons],
            "Sizes are variables × constraints. The counts are for one voyage: stage-2 models, "
            "solves that a work limit stopped before the paper's gap, and calls planned by a "
            "fallback.",
        ),
    ]


def records(comparisons: Sequence[Comparison]) -> list[dict[str, object]]:
    found: list[dict[str, object]] = []
    for each in comparisons:
        row = each.row
        case = {"case": row.case, "H": row.group_size, "f": row.f}
        published = Outcome(row.between_blocks, row.within_blocks, 0, 0, row.seconds, 0)
        found.append({**case, "method": "published", "seed": "", **_shift_record(published)})
        for method, outcomes in (("yan2005", each.reproduced), ("default", each.default)):
            for seed, outcome in enumerate(outcomes, 1):
                found.append({**case, "method": method, "seed": seed, **outcome_record(outcome)})
    return found


def outcome_record(outcome: Outcome) -> dict[str, object]:
    record = {
        **_shift_record(outcome),
        "cpu_seconds": round(outcome.cpu_seconds, 2),
        "left_ashore": outcome.left_ashore,
        "long_crane": outcome.long_crane,
        "fault": outcome.fault,
    }
    if models := outcome.models:
        for stage, solves in (("stage1", models.stage1), ("stage2", models.stage2)):
            record[f"{stage}_solves"] = len(solves)
            record[f"{stage}_at_limit"] = sum(solve.at_limit for solve in solves)
            record[f"{stage}_variables"] = _largest(solves).variables
            record[f"{stage}_constraints"] = _largest(solves).constraints
        record["fallbacks"] = models.fallbacks
    return record


def mean_seconds(outcomes: Sequence[Outcome]) -> float:
    return fmean(outcome.seconds for outcome in outcomes)


def _shift_record(outcome: Outcome) -> dict[str, object]:
    return {
        "shifts": outcome.shifts,
        "between_blocks": outcome.between_blocks,
        "within_blocks": outcome.within_blocks,
        "seconds": round(outcome.seconds, 2),
    }


def result_cells(each: Comparison) -> list[str]:
    row = each.row
    cells = [row.label, f"{row.between_blocks} + {row.within_blocks}", f"{row.seconds:,}"]
    for outcomes in (each.reproduced, each.default):
        if any(outcome.fault for outcome in outcomes):
            cells += ["no valid plan", "–"]
            continue
        between = figure(fmean(outcome.between_blocks for outcome in outcomes))
        shifts = f"{between} + {figure(fmean(outcome.within_blocks for outcome in outcomes))}"
        if ashore := fmean(outcome.left_ashore for outcome in outcomes):
            shifts += f" ({figure(ashore)} ashore)"
        cells += [shifts, f"{mean_seconds(outcomes):.1f}"]
    ratio = mean_seconds(each.reproduced) / mean_seconds(each.default)
    return [*cells, f"{ratio:.1f}" if each.valid else "–"]


def _model_cells(each: Comparison) -> list[str]:
    voyages = [outcome.models for outcome in each.reproduced if outcome.models]
    sizes = (
        _largest([solve for models in voyages for solve in models.stage1]),
        _largest([solve for models in voyages for solve in models.stage2]),
    )
    return [
        each.row.label,
        *(f"{size.variables:,} × {size.constraints:,}" for size in sizes),
        figure(fmean(len(models.stage2) for models in voyages)),
        figure(fmean(sum(s.at_limit for s in models.stage1 + models.stage2) for models in voyages)),
        figure(fmean(models.fallbacks for models in voyages)),
    ]


def _largest(solves: Sequence[Solve]) -> Solve:
    return max(solves, key=lambda solve: solve.variables, default=Solve(0, 0))
