"""What uncertainty costs: drawn demand, planned with a perfect, the given and no forecast."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

from bayplan.model import Voyage
from bayplan.study.experiment.intervals import Interval, interval
from bayplan.study.experiment.paper_study import outcome_record
from bayplan.study.experiment.runs import Outcome, measure
from bayplan.study.experiment.scenarios import FORECASTS, scenario
from bayplan.study.experiment.tables import Table, figure

MEASURES: Mapping[str, Callable[[Outcome], float]] = {
    "Shifts": lambda outcome: outcome.shifts,
    "Left ashore": lambda outcome: outcome.left_ashore,
}


@dataclass(frozen=True)
class Trial:
    error: float  # in per cent
    scenario: int
    forecast: str

    def __str__(self) -> str:
        return f"error {self.error:g}%, scenario {self.scenario}, forecast {self.forecast}"


@dataclass(frozen=True)
class Level:
    """At one forecast error, the scenarios that all three forecasts planned, by forecast."""

    error: float
    scenarios: Sequence[Mapping[str, Outcome]]
    failed: int

    def mean(self, what: str, forecast: str) -> Interval | None:
        return interval([MEASURES[what](each[forecast]) for each in self.scenarios])

    def over_perfect(self, what: str, forecast: str) -> Interval | None:
        """Scenario by scenario, so that the demand's own spread drops out."""
        of = MEASURES[what]
        return interval([of(each[forecast]) - of(each["perfect"]) for each in self.scenarios])


def trials(errors: Sequence[float], scenarios: int) -> list[Trial]:
    return [
        Trial(error, number, forecast)
        for error in errors
        for number in range(1, scenarios + 1)
        for forecast in FORECASTS
    ]


def run(voyage: Voyage, trial: Trial) -> Outcome:
    seed = voyage.settings.seed
    drawn = scenario(voyage, trial.error / 100, f"{seed}/{trial.scenario}", trial.forecast)
    # The planner's seed varies too, or the scenarios without error would be one and the same.
    settings = replace(voyage.settings, seed=(seed + trial.scenario) % 2**31)
    return measure(replace(drawn, settings=settings))


def levels(outcomes: Mapping[Trial, Outcome]) -> list[Level]:
    numbers = sorted({trial.scenario for trial in outcomes})
    found = []
    for error in sorted({trial.error for trial in outcomes}):
        drawn = [{f: outcomes[Trial(error, number, f)] for f in FORECASTS} for number in numbers]
        valid = [each for each in drawn if not any(outcome.fault for outcome in each.values())]
        found.append(Level(error, valid, len(drawn) - len(valid)))
    return found


def tables(found: Sequence[Level]) -> list[Table]:
    heads = ("Error", "Scenarios", "Perfect", "Given", "None", "Given − perfect", "None − perfect")
    note = "Means for a voyage, ± the half width of their 95% confidence interval."
    if failed := sum(level.failed for level in found):
        note += f" Scenarios left out, as one of their three plans is not valid: {failed}."
    return [
        Table(
            f"{what}, by forecast",
            heads,
            [
                (
                    f"{level.error:g}%",
                    str(len(level.scenarios)),
                    *map(_shown, _intervals(level, what)),
                )
                for level in found
            ],
            note,
        )
        for what in MEASURES
    ]


def records(outcomes: Mapping[Trial, Outcome]) -> list[dict[str, object]]:
    return [
        {"error_percent": t.error, "scenario": t.scenario, "forecast": t.forecast}
        | outcome_record(outcome)
        for t, outcome in outcomes.items()
    ]


def summary_records(found: Sequence[Level]) -> list[dict[str, object]]:
    series = (*FORECASTS, *(f"{forecast}_less_perfect" for forecast in FORECASTS[1:]))
    return [
        {
            "measure": what.lower().replace(" ", "_"),
            "error_percent": level.error,
            "forecast": name,
            "scenarios": len(level.scenarios),
            "mean": round(span.mean, 3) if span else "",
            "low_95": round(span.mean - span.half_width, 3) if span else "",
            "high_95": round(span.mean + span.half_width, 3) if span else "",
        }
        for what in MEASURES
        for level in found
        for name, span in zip(series, _intervals(level, what), strict=True)
    ]


def _intervals(level: Level, what: str) -> list[Interval | None]:
    means = [level.mean(what, forecast) for forecast in FORECASTS]
    return means + [level.over_perfect(what, forecast) for forecast in FORECASTS[1:]]


def _shown(span: Interval | None) -> str:
    return f"{figure(span.mean)} ± {figure(span.half_width)}" if span else "–"
