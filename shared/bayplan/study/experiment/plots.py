"""The experiments' plots, as PNG."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from io import BytesIO
from math import isnan, nan
from statistics import fmean

from matplotlib.figure import Figure

from bayplan.study.experiment.paper_study import Comparison
from bayplan.study.experiment.runs import Outcome
from bayplan.study.experiment.scenarios import FORECASTS
from bayplan.study.experiment.tables import figure
from bayplan.study.experiment.uncertainty import MEASURES, Level

_GREY, _ORANGE, _BLUE = "#8a8a8a", "#d55e00", "#0072b2"


def shifts_plot(comparisons: Sequence[Comparison]) -> bytes:
    published = [each.row.between_blocks + each.row.within_blocks for each in comparisons]
    return _bars(comparisons, published, lambda outcome: outcome.shifts, "Shifts in the voyage")


def times_plot(comparisons: Sequence[Comparison]) -> bytes:
    published = [each.row.seconds for each in comparisons]
    label = "Seconds for the voyage (published: on a Pentium 4)"
    return _bars(comparisons, published, lambda outcome: outcome.seconds, label, log=True)


def uncertainty_plot(levels: Sequence[Level]) -> bytes:
    plot = Figure(figsize=(10, 4.2), layout="constrained")
    errors = [level.error for level in levels]
    apart = (max(errors) - min(errors) or 1) / 80  # so that equal values do not hide each other
    for axes, what in zip(plot.subplots(1, len(MEASURES)), MEASURES, strict=True):
        styles = zip(FORECASTS, (_GREY, _BLUE, _ORANGE), "os^", strict=True)
        for place, (forecast, colour, marker) in enumerate(styles, -1):
            spans = [level.mean(what, forecast) or (nan, nan) for level in levels]
            axes.errorbar(
                [error + place * apart for error in errors],
                [mean for mean, _ in spans],
                [half_width for _, half_width in spans],
                color=colour,
                marker=marker,
                capsize=3,
                label=forecast,
            )
        top = max(1, axes.get_ylim()[1])
        axes.set(xlabel="Forecast error, ± %", ylabel=what, xticks=errors, ylim=(-top / 30, top))
        axes.spines[["top", "right"]].set_visible(False)
    plot.axes[0].legend(title="Forecast", frameon=False)
    plot.suptitle("The cost of uncertainty: means with 95% confidence intervals")
    return _png(plot)


def _bars(
    comparisons: Sequence[Comparison],
    published: Sequence[float],
    value: Callable[[Outcome], float],
    label: str,
    log: bool = False,
) -> bytes:
    def mean(outcomes: Sequence[Outcome]) -> float:
        return nan if any(each.fault for each in outcomes) else fmean(map(value, outcomes))

    plot = Figure(figsize=(8, 1.3 + 0.65 * len(comparisons)), layout="constrained")
    axes = plot.subplots()
    series = (
        ("published", _GREY, published),
        ("yan2005", _ORANGE, [mean(each.reproduced) for each in comparisons]),
        ("default", _BLUE, [mean(each.default) for each in comparisons]),
    )
    for place, (name, colour, values) in enumerate(series, -1):
        rows = [row + 0.27 * place for row in range(len(values))]
        bars = axes.barh(rows, values, 0.25, color=colour, label=name, log=log)
        texts = ["" if isnan(each) else figure(each) for each in values]
        axes.bar_label(bars, texts, padding=3, color=colour, fontsize=9)
    axes.set_yticks(range(len(comparisons)), [each.row.label for each in comparisons])
    axes.invert_yaxis()
    axes.set_xlabel(label)
    axes.margins(x=0.1, y=0.02)
    axes.spines[["top", "right"]].set_visible(False)
    plot.legend(loc="outside upper center", ncols=len(series), frameon=False)
    return _png(plot)


def _png(plot: Figure) -> bytes:
    image = BytesIO()
    plot.savefig(image, format="png", dpi=130)
    return image.getvalue()
