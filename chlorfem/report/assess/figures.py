"""The figures of an assessment."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from chlorfem.decision.assessment.convolution import Assessment, Outcome
from chlorfem.report import style
from chlorfem.report.formats import Arrays
from chlorfem.report.text import number, one_line, typeset

Entries = list[tuple[Any, str]]

_YEARS = "Years from first exposure"
_STATES = {
    "initiated": "has ever corroded",
    "repaired": "has been repaired",
    "corroding": "corrodes now",
    "delaminated": "is delaminated now",
}


def condition_label(assessment: Assessment) -> str:
    quantity = assessment.exposure.quantity
    return one_line(quantity.key) + f" ({typeset(quantity.label)})" * bool(quantity.label)


def impact_label(outcome: Outcome) -> str:
    unit = one_line(typeset(outcome.unit), 20)
    return one_line(outcome.name, 24) + f" ({unit})" * bool(unit)


def draw_exposure(figure: Figure, assessment: Assessment, arrays: Arrays) -> None:
    (axes,) = style.panels(figure)
    exposure, values = assessment.exposure, arrays["exposure"]
    points, masses = exposure.atoms
    along = np.concatenate([values[:1], exposure.quantity.shown(points), values[-1:]])
    (line,) = axes.step(along, [1, *(1 - masses.cumsum()), 0], where="post", lw=1.6)
    stems = axes.vlines(values, 0, exposure.weights, color=style.INK, lw=1)
    (dots,) = axes.plot(values, exposure.weights, "o", c=style.INK, ms=4, clip_on=False)
    entries: Entries = [(line, "chance of exceeding"), ((stems, dots), "weight of a value run")]
    if assessment.simulated.plain:
        entries.insert(1, _counted(axes, arrays["draw_exposure"]))
    axes.set(xlabel=condition_label(assessment), ylabel="Probability", ylim=(0, 1.02))
    style.legend(axes, entries)


def _counted(axes: Axes, values: np.ndarray) -> tuple[Any, str]:
    ordered = np.sort(values)
    chances = np.linspace(1, 0, len(ordered) + 1)
    steps = {"where": "post", "c": style.COLOURS[1], "lw": 1.1}
    return axes.step([ordered[0], *ordered], chances, **steps)[0], "Monte Carlo"  # type: ignore[arg-type]


def draw_damage(figure: Figure, arrays: Arrays, names: list[str]) -> None:
    panels = style.panels(figure, 1, len(names))
    time, colour = arrays["time"], style.COLOURS[0]
    for axes, name in zip(panels, names, strict=True):
        lowest, low, median, high, highest = arrays[name]
        wide = axes.fill_between(time, lowest, highest, color=colour, alpha=0.15, lw=0)
        narrow = axes.fill_between(time, low, high, color=colour, alpha=0.35, lw=0)
        (line,) = axes.plot(time, median, c=colour, lw=1.4)
        unit = typeset(arrays.variables[name].units or "").replace("um", "µm")
        label = "Chloride" if name == "chloride" else "Loss of radius"
        axes.set(xlabel=_YEARS, ylabel=f"{label} ({unit})", xlim=(0, time[-1]), ylim=(0, None))
    style.legend(panels[-1], [(line, "median"), (narrow, "25 to 75 %"), (wide, "5 to 95 %")])


def draw_states(figure: Figure, arrays: Arrays, names: list[str]) -> None:
    (axes,) = style.panels(figure)
    time = arrays["time"]
    entries: Entries = []
    for name in names:
        drawn = "steps-post" if name == "repaired" else "default"
        entries.append((axes.plot(time, arrays[name], lw=1.4, ds=drawn)[0], _STATES[name]))
    axes.set(xlabel=_YEARS, ylabel="Probability", xlim=(0, time[-1]), ylim=(-0.01, 1.01))
    style.legend(axes, entries)


def draw_combinations(figure: Figure, assessment: Assessment, arrays: Arrays, most: int) -> None:
    (axes,) = style.panels(figure)
    found = assessment.combinations[:most]
    places = np.arange(1, len(found) + 1)
    both = assessment.simulated.plain is not None
    bars = axes.bar(places - 0.2 * both, [each.probability for each in found], 0.4, zorder=2)
    entries: Entries = [(bars, "convolution")]
    if both:
        bars = axes.bar(places + 0.2, [each.monte_carlo for each in found], 0.4, zorder=2)
        entries.append((bars, "Monte Carlo"))
    if len(arrays["exposure"]) > 1:
        given = np.array([each.given for each in found])
        reach = axes.vlines(places - 0.2 * both, given.min(1), given.max(1), style.INK, zorder=3)
        entries.append((reach, "range by exposure"))
    axes.set(xlabel="Combination", ylabel="Probability", xticks=places)
    axes.set_xlim(0.3, max(len(found), 4) + 0.7)
    style.legend(axes, entries)


def draw_exceedance(figure: Figure, outcome: Outcome) -> None:
    (axes,) = style.panels(figure)
    entries: Entries = [(axes.plot(outcome.levels, outcome.curve, lw=1.8)[0], "convolution")]
    if outcome.monte_carlo:
        entries.append(_counted(axes, outcome.monte_carlo.totals))
    mean = axes.axvline(outcome.mean, color=style.INK, ls=":", lw=1)
    _frame(axes, outcome)
    style.legend(axes, [*entries, (mean, f"mean, {number(outcome.mean)}")])


def draw_given_repairs(figure: Figure, assessment: Assessment, outcome: Outcome) -> None:
    (axes,) = style.panels(figure)
    weights = assessment.history_weights
    entries: Entries = []
    for place, each in enumerate(assessment.combinations[: len(style.COLOURS)], 1):
        if each.probability:
            given = np.zeros(len(weights))
            given[each.histories] = weights[each.histories] / each.probability
            curve = outcome.conditional.exceedance(given, outcome.levels)
            (line,) = axes.plot(outcome.levels, curve, lw=1.4, clip_on=False)
            entries.append((line, f"combination {place}"))
    _frame(axes, outcome)
    style.legend(axes, entries)


def draw_stages(figure: Figure, assessment: Assessment, arrays: Arrays, outcome: Outcome) -> None:
    left, right = style.panels(figure, 1, 2)
    looks = (
        (outcome.staged_curves[0], style.MUTED, "-", "deterioration and repair"),
        (outcome.staged_curves[1], style.COLOURS[2], "-", "and the amounts"),
        (outcome.curve, style.COLOURS[0], "--", "and the exposure"),
    )
    entries: Entries = [
        (left.plot(outcome.levels, curve, c=colour, ls=dash, lw=1.5)[0], name)
        for curve, colour, dash, name in looks
    ]
    _frame(left, outcome)
    bars = right.errorbar(
        arrays["exposure"], outcome.means_given, outcome.deviations_given, fmt="o-", c=style.INK
    )
    right.set(xlabel=condition_label(assessment), ylabel=impact_label(outcome))
    style.legend(right, [*entries, (bars, "mean ± deviation")])


def _frame(axes: Axes, outcome: Outcome) -> None:
    axes.set(xlabel=impact_label(outcome), ylabel="Probability of exceeding", ylim=(0, 1.02))
    axes.set_xlim(outcome.levels[0], outcome.levels[-1])
