"""Everything that a command gives, and the files that every output folder has."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from chlorfem.case import Case
from chlorfem.report.folder import SUMMARY, Writer, check_folder, write_folder
from chlorfem.report.formats import Arrays, plain, write_json, write_netcdf
from chlorfem.report.page import Page
from chlorfem.report.provenance import case_files, input_files, versions

FORMAT = 1
REPORT = "report.html"
ARRAYS = "results.nc"


@dataclass(frozen=True, eq=False)
class Bundle:
    command: str
    page: Page
    figures: Mapping[str, Any]  # the command's own keys of the summary
    arrays: Arrays
    files: Mapping[str, Writer] = field(default_factory=dict)  # the command's own, by name
    cases: Mapping[str, Case] = field(default_factory=dict)  # by the name to save each under
    options: str = ""  # those of the command line that, with the saved case, repeat the numbers

    def summary(self) -> dict[str, Any]:
        head = {"format": FORMAT, "command": self.command, "title": self.page.title}
        words = {
            "answer": self.page.answer,
            "warnings": self.page.warnings,
            "doubt": self.page.doubt,
        }
        return plain({**head, **words, **self.figures, "versions": versions()})

    def save(self, folder: Path) -> None:
        files: dict[str, Writer] = {
            SUMMARY: partial(write_json, summary=self.summary()),
            REPORT: self._write_report,
            ARRAYS: partial(write_netcdf, arrays=self.arrays),
        }
        inputs = {path for _, path in input_files(self.cases)}
        note = f"Run with: chlorfem {self.command} {self.options}" if self.options else ""
        write_folder(folder, {**files, **self.files, **_case_files(self.cases, note)}, keep=inputs)

    def _write_report(self, path: Path) -> None:
        from chlorfem.report.html import render

        path.write_text(render(self.page), "utf-8")


def check_room(folder: Path, files: Iterable[str], cases: Mapping[str, Case]) -> None:
    """Raise an input error now if a bundle with these files and cases could not be saved."""
    check_folder(folder, [SUMMARY, REPORT, ARRAYS, *files, *_case_files(cases)])


def _case_files(cases: Mapping[str, Case], note: str = "") -> dict[str, Writer]:
    return {
        name: write
        for saved, case in cases.items()
        for name, write in case_files(case, saved, note).items()
    }
