"""The warnings that undermine an answer, and the headline that names them.

A warning is a plain sentence, so each is known here by a phrase of it. A test checks that some
warning contains each phrase.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from chlorfem.report.page import Page
from chlorfem.report.text import listed

# Each reason, as the headline gives it, with the phrases that call for it.
UNTRUSTED = {
    "the mesh is far too coarse": ("are meaningless", "may be very inaccurate"),
    "a run twice as fine disagrees": ("differ widely",),
    "the posterior has not converged": ("The posterior has not converged",),
    "the observations conflict with the prior": ("The observations conflict with the prior",),
    "the model cannot match the observations": ("Even updated, the model misses",),
    "the plan fails its own check": ("The plan fails its check",),
    "convolution and Monte Carlo disagree": ("Convolution and Monte Carlo differ",),
    "many samples failed": ("too many to ignore",),
    "a placeholder value decides the result": ("A placeholder value decides the answer",),
    "the observations come from several locations": ("seem to come from several places",),
    "the numerical error is far over the tolerance": ("far beyond the tolerance",),
}
ROUGH = {
    "the mesh is too coarse": ("may be wrong by several percent",),
    "a run twice as fine disagrees": ("Not verified: in a run twice as fine",),
    "averaged humidity can greatly overestimate the service life": (
        "can greatly overestimate the service life",
    ),
    "the diffusion coefficient is not typical of concrete": ("unlike that of concrete",),
    "the observations are not used": ("do not update these results",),
    "there are too few samples": (
        "too few for reliable results",
        "so the repair times are only approximate",
    ),
    "there are too few exposure values": ("From one exposure value to the next",),
    "no input is uncertain": ("so the probability limit has no effect",),
    "the fitted curve does not suit every profile": (
        "Chloride rises under the surface",
        "The deepest values level off",
        "The curve explains under",
    ),
    "the cores disagree": ("Cores of one age differ",),
    "it depends on assumed values": ("checked against no source",),
    "a distribution that the chosen practice requires is missing": ("calls for is missing",),
    "the numerical error is over the tolerance": ("more than the tolerance of",),
    "a peak of chloride is very close to the threshold": (
        "is very close to the chloride threshold",
    ),
    "the numerical error could not be measured": ("could not be measured",),
    "part of the section may be missing or misplaced": (
        "separate pieces, one of them near",
        "has no cells in",
        "has no instance of the part",
        "has nodes in no element outside",
    ),
    "the drawing may have been read wrongly": (
        "often keeps the unit of its template",
        "as small as a bar",
    ),
    "a profile is too steep for its layers": ("falls within so few layers",),
    "a core is left out": ("left out of the fit",),
}


def with_doubts(page: Page) -> Page:
    """The page, with a headline that says so, and why, if its warnings undermine the answer."""
    headline, *rest = page.answer
    if reasons := _reasons(UNTRUSTED, page.warnings):
        headline = f"Not to be trusted: {reasons}. {headline}"
        return replace(page, answer=(headline, *rest), doubt="untrusted")
    if reasons := _reasons(ROUGH, page.warnings):
        headline = f"{headline} This is only a rough guide: {reasons}."
        return replace(page, answer=(headline, *rest), doubt="rough")
    return page


def too_many(failed: int, samples: int) -> str:
    """What a warning of failed samples adds when they leave even the 5 % quantile unknown."""
    return ", too many to ignore" * (failed > 0.05 * samples)


def _reasons(known: Mapping[str, Sequence[str]], warnings: Sequence[str]) -> str:
    text = "\n".join(warnings)
    return listed([why for why, phrases in known.items() if any(each in text for each in phrases)])
