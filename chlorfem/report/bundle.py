"""From the parts of a command to all that it gives: a page, a summary, arrays and files."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from chlorfem.case import Case
from chlorfem.case.idle_keys.dependence import Command
from chlorfem.report.case_section import case_section, idle_part, title_of
from chlorfem.report.doubts import with_doubts
from chlorfem.report.files.folder import SUMMARY, Writer, check_folder, write_folder
from chlorfem.report.files.formats import plain, write_csv, write_json, write_netcdf
from chlorfem.report.files.provenance import RESOLVED, case_files, input_files, versions
from chlorfem.report.page import Page, as_html
from chlorfem.report.part import Part, joined
from chlorfem.report.variables import Arrays

FORMAT = 1
REPORT = "report.html"
ARRAYS = "results.nc"

# The files that the parts of a command may write. A folder is checked for them before any work.
FILES = {
    "mesh": "mesh.msh mesh.png bars.csv",
    "run": "bars.csv repairs.csv chloride.csv profiles.csv fields.xdmf fields.h5 corrosion.csv "
    "capacity.csv",
    "sample": "risk.csv repairs.csv samples.csv sobol.csv capacity.csv reliability.csv "
    "fatigue.csv posterior.csv",
    "plan": "risk.csv impacts.csv posterior.csv",
    "compare": "alternatives.csv",
    "assess": "exposure.csv damage.csv combinations.csv exceedance.csv",
}


@dataclass(frozen=True, eq=False)
class Bundle:
    command: str
    page: Page
    whole: Part
    cases: Mapping[str, Case]  # by the name to save each under
    options: str

    @property
    def arrays(self) -> Arrays:
        return Arrays(self.whole.variables, self.whole.attributes)

    def summary(self) -> dict[str, Any]:
        page = self.page
        head = {"format": FORMAT, "command": self.command, "title": page.title}
        words = {"answer": page.answer, "warnings": page.warnings, "doubt": page.doubt}
        return plain({**head, **words, **self.whole.summary, "versions": versions()})

    def save(self, folder: Path) -> None:
        arrays = self.arrays
        files: dict[str, Writer] = {
            SUMMARY: partial(write_json, summary=self.summary()),
            REPORT: lambda path: path.write_text(as_html(self.page), "utf-8"),
            ARRAYS: partial(write_netcdf, arrays=arrays),
            **self.whole.files,
        }
        for name, columns in self.whole.tables.items():
            files[name] = partial(write_csv, columns=list(columns), rows=arrays.rows(columns))
        inputs = {path for _, path in input_files(self.cases)}
        note = f"Run with: chlorfem {self.command} {self.options}" if self.options else ""
        write_folder(folder, files | _case_files(self.cases, note), keep=inputs)


def bundle_of(
    command: str,
    case: Case | None,
    parts: Iterable[Part | None],
    *,
    reads_as: Command | None = None,
    variants: Sequence[Case] = (),
    options: str = "",
    cases: Mapping[str, Case] | None = None,
    title: str = "",
    case_title: str = "The case as understood",
    judged: bool = True,
) -> Bundle:
    """The results of a command, from its parts.

    The report shows the `case` after the sections of the parts, with the keys that have no effect
    on the command that it `reads_as`, in it or in its `variants`. `options` are those of the
    command line that repeat the numbers. `cases` are saved, by file name, in place of the one case.
    Unless `judged` is false, the headline says so if a warning undermines the answer.
    """
    if cases is None:
        cases = {RESOLVED: case} if case else {}
    shown = Part(sections=[case_section(case, case_title)]) if case else None
    idle = idle_part(variants or cases.values(), reads_as) if reads_as else None
    whole = joined([*parts, shown, idle])
    if command in FILES:
        assert {*whole.tables, *whole.files} <= {*FILES[command].split()}, "add the file to FILES"
    sections = sorted((s for s in whole.sections if s.blocks), key=lambda each: each.appendix)
    title = title_of(case) if case and not title else title
    page = Page(title, list(whole.answer), list(whole.warnings), sections)
    page = with_doubts(page) if judged else page
    return Bundle(command, page, whole, cases, options and f"{' '.join(cases)} {options}")


def check_room(folder: Path, command: str, cases: Mapping[str, Case]) -> None:
    """Raise an input error now if the results of a command on these cases could not be saved."""
    check_folder(folder, [SUMMARY, REPORT, ARRAYS, *FILES[command].split(), *_case_files(cases)])


def _case_files(cases: Mapping[str, Case], note: str = "") -> dict[str, Writer]:
    return {
        name: write
        for saved, case in cases.items()
        for name, write in case_files(case, saved, note).items()
    }
