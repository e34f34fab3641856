"""The tables and figures of a comparison."""

from collections.abc import Iterator

from chlorfem.decision.comparison import Comparison
from chlorfem.decision.planning import Plan
from chlorfem.report.compare.answer import NAMES, label
from chlorfem.report.estimates import chance, chance_band
from chlorfem.report.page import Section, Table, Words, late_figure
from chlorfem.report.plan.answer import schedule_text
from chlorfem.report.plan.sections import cost_figure, headings, risk_figures
from chlorfem.report.text import number

_MOST_DRAWN = 12


def sections(found: Comparison) -> Iterator[Section]:
    if not found.names:
        some = dict(list(found.plans.items())[:_MOST_DRAWN])
        yield Section("Plans", [_plans(found), *risk_figures(some)])
        return
    shown = {
        label(found, place): found.plans[found.names[place]]
        for place in found.vikor.order[:_MOST_DRAWN]
    }
    yield Section("Decision matrix", [_matrix(found)], brief=True)
    yield Section(
        "Pareto front",
        [
            late_figure(
                "compare.draw_front",
                "Filled marks are on the front: no other alternative is as good in all three "
                "criteria and better in one.",
                (found, shown),
            )
        ],
    )
    if len(found.names) > 1:
        yield _vikor(found, shown)
    yield Section("Plans", [_plans(found), *risk_figures(shown), cost_figure(shown)])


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


def _vikor(found: Comparison, shown: dict[str, Plan]) -> Section:
    ranking, chances = found.vikor, found.chances
    columns = ["Alternative", "Utility S", "Regret R", "Index Q", "Compromise set"]
    rows = [
        [
            found.names[place],
            *(f"{each[place]:.3f}" for each in (ranking.utility, ranking.regret, ranking.index)),
            "yes" if place in ranking.compromise else "no",
            *(() if chances is None else [chance(chances[place])]),
        ]
        for place in ranking.order
    ]
    lead = ranking.index[ranking.order[1]] - ranking.index[ranking.order[0]]
    conditions = Words(
        f"Acceptable advantage: {'met' if ranking.advantage else 'not met'}; the lead in Q is "
        f"{lead:.3f}, and {ranking.needed_lead:.3f} is needed. Acceptable stability: "
        f"{'met' if ranking.stable else 'not met'}; the first must also have the least S or R."
    )
    ranges = [
        (name, f"{weight:.3g}", f"{low:.3g}", f"{high:.3g}")
        for name, weight, (low, high) in zip(
            NAMES, found.weights, found.weight_ranges.values(), strict=True
        )
    ]
    caption = "Weights over which the winner holds, with the other two in proportion"
    return Section(
        "VIKOR",
        [
            Table(columns + ["First under uncertain rates"] * (chances is not None), rows),
            conditions,
            Table(("Criterion", "Weight", "From", "To"), ranges, caption),
            late_figure(
                "compare.draw_weights",
                "The VIKOR index as the weight of cost changes.",
                (found, shown),
            ),
        ],
    )


def _plans(found: Comparison) -> Table:
    rows = []
    for place, (name, plan) in enumerate(found.plans.items(), 1):
        band = plan.peak and plan.peak[1]
        risk = (chance(band.value), chance_band(band), plan.verdict or "") if band else ("–",) * 3
        rows.append((name, schedule_text(plan), *risk, f"resolved-{place}.toml"))
    columns = ("Alternative", "Repair years", "Peak risk, fresh", "95 % band", "Verdict", "Case")
    return Table(columns, rows)
