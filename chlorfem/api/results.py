"""The results of a command, just computed or read back from their folder."""

import json
import shutil
from abc import ABC, abstractmethod
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from chlorfem.api.inputs import Folder, as_path
from chlorfem.case import Case
from chlorfem.errors import InputError
from chlorfem.report.bundle import ARRAYS, FORMAT, Bundle, check_room
from chlorfem.report.files.folder import SUMMARY, own_files, write_folder
from chlorfem.report.files.provenance import RESOLVED
from chlorfem.report.page import Page, Shown
from chlorfem.runtime import on_root

if TYPE_CHECKING:
    import xarray


class Results(Shown, ABC):
    """The results of a command.

    A notebook shows them as a report, and `print` gives the answer and the warnings.

    Attributes:
        summary: The keys of `summary.json`, as a dictionary.
    """

    summary: dict[str, Any]

    @cached_property
    def data(self) -> "xarray.Dataset":
        """The arrays of `results.nc`, as an xarray Dataset with `units` and `long_name`."""
        return self._dataset()

    def save(self, folder: Folder) -> Path:
        """Write all the files of the results. If one cannot be written, none is.

        Args:
            folder: The folder to write to. Earlier results there are replaced; other files stay.

        Returns:
            The path of the folder.
        """
        path = as_path(folder)
        on_root(lambda: self._write(path))
        return path

    @abstractmethod
    def _dataset(self) -> "xarray.Dataset": ...

    @abstractmethod
    def _write(self, folder: Path) -> None: ...


class Computed(Results):
    def __init__(self, bundle: Bundle) -> None:
        self._bundle = bundle
        self.summary = bundle.summary()

    @property
    def _page(self) -> Page:
        return self._bundle.page

    def _dataset(self) -> "xarray.Dataset":
        return self._bundle.arrays.to_xarray()

    def _write(self, folder: Path) -> None:
        self._bundle.save(folder)


class Saved(Results):
    def __init__(self, folder: Path, summary: dict[str, Any]) -> None:
        self._folder = folder.absolute()
        self.summary = summary

    @property
    def _page(self) -> Page:
        summary = self.summary
        answer, warnings = summary.get("answer", ()), summary.get("warnings", ())
        return Page(summary.get("title", ""), answer, warnings, doubt=summary.get("doubt"))

    def _dataset(self) -> "xarray.Dataset":
        import xarray

        path = self._folder / ARRAYS
        try:
            return xarray.load_dataset(path, engine="h5netcdf")
        except (OSError, ValueError):
            raise InputError(
                "is missing or damaged. Run the case again.", source=str(path)
            ) from None

    def _write(self, folder: Path) -> None:
        names = own_files(self._folder)
        if SUMMARY not in names or ARRAYS not in names:
            problem = (
                "has changed since chlorfem wrote it. Copy it as you would copy any other folder."
            )
            raise InputError(problem, source=str(self._folder))
        write_folder(
            folder, {name: partial(shutil.copyfile, self._folder / name) for name in names}
        )


def reserve(out: Folder | None, command: str, case: Case) -> None:
    """Refuse, before any work, a folder that could not take the results of a command."""
    if out is not None:
        on_root(lambda: check_room(as_path(out), command, {RESOLVED: case}))


def finished(bundle: Bundle, out: Folder | None) -> Results:
    """The results of a command, saved in `out` if that is given."""
    results = Computed(bundle)
    if out is not None:
        results.save(out)
    return results


def open_results(folder: Folder) -> Results:
    """Read the results that a command saved.

    Args:
        folder: The folder that was given as `out`, or as `--out`.

    Returns:
        `Results` with the same `summary` and `data` as the command gave.
    """
    path = as_path(folder)
    try:
        summary = json.loads((path / SUMMARY).read_bytes())
    except OSError as error:
        problem = f"has no {SUMMARY} to read: {error.strerror}. Give the folder that --out named."
        raise InputError(problem, source=str(path)) from None
    except (ValueError, RecursionError):
        summary = None
    source = str(path / SUMMARY)
    if not isinstance(summary, dict) or type(summary.get("format")) is not int:
        raise InputError(
            "is damaged, or was not written by chlorfem. Run the case again.", source=source
        )
    if summary["format"] > FORMAT:
        problem = f"is {summary['format']}, but this chlorfem reads {FORMAT}. Upgrade chlorfem."
        raise InputError(problem, "format", source)
    results = Saved(path, summary)
    results.data  # noqa: B018  # read now, before a later run can replace the file
    return results
