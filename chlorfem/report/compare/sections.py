"""The tables and figures of a comparison."""

from collections.abc import Iterator

import numpy as np

from chlorfem.decision.comparison import Comparison
from chlorfem.decision.ranking import indices, sweep
from chlorfem.report.compare.answer import NAMES, label
from chlorfem.report.estimates import interval_text, probability_text
from chlorfem.report.figures.chart import Panel, chart, plain_number
from chlorfem.report.figures.style import MUTED, Axes, look_of
from chlorfem.report.page import Figure, Section, Table, Words
from chlorfem.report.plan.answer import schedule_text
from chlorfem.report.plan.costs import cost_figure, headings
from chlorfem.report.plan.schedule import probability_figures
from chlorfem.report.text import number, one_line

_MOST_DRAWN = 12


def sections(found: Comparison) -> Iterator[Section]:
    if not found.names:
        some = dict(list(found.plans.items())[:_MOST_DRAWN])
        yield Section("Plans", [_plans(found), *probability_figures(some)])
        return
    drawn = found.vikor.order[:_MOST_DRAWN]
    shown = {label(found, place): found.plans[found.names[place]] for place in drawn}
    yield Section("Decision matrix", [_matrix(found)], brief=True)
    yield Section("Pareto front", [_front_figure(found)])
    if len(found.names) > 1:
        yield _vikor(found)
    yield Section("Plans", [_plans(found), *probability_figures(shown), cost_figure(shown)])


def _matrix(found: Comparison) -> Table:
    rows = [
        (
            str(found.vikor.ranks[place]),
            found.names[place],
            str(len(found.plans[found.names[place]].schedule.times)),
            *(number(total, 4) for total in found.matrix[place]),
            "yes" if found.front[place] else "no",
        )
        for place in found.vikor.order
    ]
    criteria = headings(found.plans[found.names[0]])
    return Table(("Rank", "Alternative", "Repairs", *criteria, "Pareto front"), rows)


def _front_figure(found: Comparison) -> Figure:
    def adjust(axes: Axes) -> None:
        axes.margins(0.12)
        axes.locator_params("x", nbins=3, steps=None)
        axes.xaxis.set_major_formatter(plain_number)

    cost, *others = (one_line(each, 30) for each in headings(found.plans[found.names[0]]))
    panels = [Panel(cost, name, ylim=None, adjust=adjust) for name in others]
    for rank, place in enumerate(found.vikor.order):
        named = rank < _MOST_DRAWN
        look = look_of(rank) if named else {"color": MUTED, "ls": "-"}
        look["marker"] = "o" if look["ls"] == "-" else "s"
        look["mfc"] = look["color"] if found.front[place] else "none"
        for panel, amount in zip(panels, found.matrix[place, 1:], strict=True):
            panel.points(label(found, place) * named, found.matrix[place, 0], amount, **look, ms=8)
    caption = (
        "Filled marks are on the Pareto front: no other alternative is as good in all three "
        "criteria and better in one."
    )
    return chart(caption, *panels, wide=True)


def _weights_figure(found: Comparison) -> Figure:
    weights = sweep(found.weights, 0)
    index = np.transpose(indices(found.matrix, weights)[2])
    ylabel = "VIKOR index Q (lowest is best)"
    panel = Panel("Weight of cost", ylabel, xlim=(0, 1), ylim=(-0.03, 1.03))
    for place in found.vikor.order[:_MOST_DRAWN]:
        panel.line(label(found, place), weights[:, 0], index[place])
    panel.vertical("weight used", found.weights[0], color=MUTED, ls="-")
    return chart("The VIKOR index as the weight of cost changes.", panel, wide=True)


def _vikor(found: Comparison) -> Section:
    ranking, shares = found.vikor, found.first_shares
    columns = ["Alternative", "Utility S", "Regret R", "Index Q", "Compromise set"]
    rows = [
        [
            found.names[place],
            *(f"{each[place]:.3f}" for each in (ranking.utility, ranking.regret, ranking.index)),
            "yes" if place in ranking.compromise else "no",
            *(() if shares is None else [probability_text(shares[place])]),
        ]
        for place in ranking.order
    ]
    lead = ranking.index[ranking.order[1]] - ranking.index[ranking.order[0]]
    conditions = Words(
        f"Acceptable advantage: {'met' if ranking.advantage else 'not met'}; the advantage in Q is "
        f"{lead:.3f}, and {ranking.needed_lead:.3f} is needed. Acceptable stability: "
        f"{'met' if ranking.stable else 'not met'}; the first must also have the lowest S or R."
    )
    ranges = [
        (name, f"{weight:.3g}", f"{low:.3g}", f"{high:.3g}")
        for name, weight, (low, high) in zip(
            NAMES, found.weights, found.weight_ranges.values(), strict=True
        )
    ]
    caption = (
        "Range of each weight over which the best alternative stays first, with the other two kept "
        "in proportion"
    )
    ranked = Table(columns + ["Probability of ranking first"] * (shares is not None), rows)
    weights = Table(("Criterion", "Weight", "From", "To"), ranges, caption)
    return Section("VIKOR", [ranked, conditions, weights, _weights_figure(found)])


def _plans(found: Comparison) -> Table:
    rows = []
    for place, (name, plan) in enumerate(found.plans.items(), 1):
        peak = plan.peak and plan.peak[1]
        cells = (
            (probability_text(peak.value), interval_text(peak), plan.verdict or "")
            if peak
            else ("–",) * 3
        )
        rows.append((name, schedule_text(plan), *cells, f"resolved-{place}.toml"))
    columns = ("Alternative", "Repair years", "Peak probability", "95 % CI", "Verdict", "Case")
    return Table(columns, rows)
