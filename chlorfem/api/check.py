"""Validating a case without solving it."""

from dataclasses import dataclass

from chlorfem.api.inputs import Overrides, prepare
from chlorfem.case import Case, CaseLike
from chlorfem.case.checks.assess import check_assessment
from chlorfem.case.idle_keys import idle_keys
from chlorfem.report.case_section import case_section, case_warnings, idle_part, title_of
from chlorfem.report.page import Page, Shown


@dataclass(frozen=True, repr=False)
class Checked(Shown):
    """A case that passed every check that needs no mesh."""

    case: Case
    warnings: tuple[str, ...]

    @property
    def idle_keys(self) -> list[str]:
        """The written keys that affect the answer of no command."""
        return list(idle_keys(self.case, "check"))

    @property
    def _page(self) -> Page:
        idle = idle_part([self.case], "check", brief=True).sections
        sections = [case_section(self.case, brief=True), *idle]
        return Page(title_of(self.case), ["The case is valid."], self.warnings, sections)


def check(case: CaseLike, overrides: Overrides = None, *, engine: str | None = None) -> Checked:
    """Validate a case and the files that it names, without meshing or solving.

    Args:
        case: The path of a case file, a dictionary of the same keys, or a loaded case.
        overrides: Changes to the case, by dotted key, as in `{"section.cover": "60 mm"}`.
        engine: "auto", "compiled" or "dolfinx". By default, the engine that the case names.

    Returns:
        The loaded `case`, its `warnings`, and the `idle_keys` that have no effect.

    Raises:
        InputError: At the first problem found.
    """
    loaded = prepare(case, overrides, engine)
    return Checked(loaded, (*case_warnings(loaded, "check"), *check_assessment(loaded)))
