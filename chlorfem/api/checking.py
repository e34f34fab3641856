"""Validating a case without solving it."""

from dataclasses import dataclass

from chlorfem.api.inputs import Overrides, prepare
from chlorfem.case import Case, CaseLike
from chlorfem.case.assessable import check_assessment
from chlorfem.case.uncertain import uncertain_warnings
from chlorfem.report.case_section import case_section, title_of
from chlorfem.report.page import Page, Shown
from chlorfem.transport.setup import check_model


@dataclass(frozen=True, repr=False)
class Checked(Shown):
    """A case that passed every check short of meshing."""

    case: Case
    warnings: tuple[str, ...]

    @property
    def _page(self) -> Page:
        sections = [case_section(self.case, brief=True)]
        return Page(title_of(self.case), ["The case is valid."], self.warnings, sections)


def check(case: CaseLike, overrides: Overrides = None, *, engine: str | None = None) -> Checked:
    """Validate a case and the files that it names. Raises `InputError` at the first fault."""
    loaded = prepare(case, overrides, engine)
    return Checked(
        loaded, (*check_model(loaded), *uncertain_warnings(loaded), *check_assessment(loaded))
    )
