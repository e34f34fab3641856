"""The results of a command, just computed or read back from their folder."""

import json
import shutil
from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from chlorfem.api.inputs import Folder, as_path
from chlorfem.case import Case
from chlorfem.case.written_table import Many, Value
from chlorfem.errors import InputError
from chlorfem.report.bundle import ARRAYS, FORMAT, Bundle, check_room
from chlorfem.report.files.folder import SUMMARY, own_files, write_folder
from chlorfem.report.files.provenance import RESOLVED
from chlorfem.report.page import Page, Shown
from chlorfem.report.variables import Arrays
from chlorfem.runtime import on_root

if TYPE_CHECKING:
    import xarray
    from matplotlib.axes import Axes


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

    def plot_profiles(
        self,
        quantity: str = "chloride",
        times: Value | Many[Value] | None = None,
        *,
        ax: "Axes | None" = None,
        **style: Any,
    ) -> "Axes":
        """Plot a quantity against depth, on the line through the critical bar of a run.

        Args:
            quantity: "chloride", in the unit of the threshold, "free_chloride", "total_chloride",
                "temperature", "humidity", or the name of an added field.
            times: A saved time or a list of them: "10 year", a number of years, or an event such
                as "initiation" or "after repair". By default, those that the report shows.
            ax: The matplotlib axes to draw on. By default, those of a new figure.
            **style: Properties of matplotlib's lines. A `label` precedes each line's own name.

        Returns:
            The axes.
        """
        from chlorfem.report.run import plots  # this loads matplotlib

        return plots.plot_profiles(self._of_run(ax), quantity, times, ax, style)

    def plot_history(
        self,
        quantity: str = "chloride",
        bars: str | Sequence[str] | None = None,
        *,
        ax: "Axes | None" = None,
        **style: Any,
    ) -> "Axes":
        """Plot a quantity at the steel against time, with the repairs of a run.

        Args:
            quantity: As for `plot_profiles`. An added field has values only at the saved times.
            bars: The name of a bar or monitoring point, or a list of them. By default all, and
                those with equal values share a line.
            ax: The matplotlib axes to draw on. By default, those of a new figure.
            **style: Properties of matplotlib's lines. A `label` precedes each line's own name.

        Returns:
            The axes.
        """
        from chlorfem.report.run import plots

        return plots.plot_history(self._of_run(ax), quantity, bars, ax, style)

    def plot_map(
        self,
        quantity: str = "chloride",
        time: Value = "end",
        *,
        x: Value | None = None,
        y: Value | None = None,
        z: Value | None = None,
        ax: "Axes | None" = None,
        colorbar: bool = True,
        **style: Any,
    ) -> "Axes":
        """Plot a quantity over the section of a run, or over a cut through a solid.

        Args:
            quantity: As for `plot_profiles`.
            time: One saved time, as for `plot_profiles`. Of an event that recurs, the first.
            x: Where to cut a solid, as in "50 mm". By default, through the critical bar.
            y: The same, instead of `x`.
            z: The same, instead of `x`.
            ax: The matplotlib axes to draw on. By default, those of a new figure.
            colorbar: Whether to add a colour bar.
            **style: Options of matplotlib's `tricontourf`, such as `levels` and `cmap`.

        Returns:
            The axes.
        """
        from chlorfem.report.run import plots

        cut: dict[str, object] = {"x": x, "y": y, "z": z}
        return plots.plot_map(self._of_run(ax), quantity, time, cut, ax, colorbar, style)

    def _of_run(self, axes: object) -> Arrays:
        """The arrays to plot, once it is clear that they can be."""
        from matplotlib.axes import Axes

        if "profile_chloride" not in self.data:
            raise InputError(
                f"These are the results of `{self.summary.get('command')}`, and only those of "
                "`run` have profiles, histories and maps. Plot the arrays in `data` instead."
            )
        if not isinstance(axes, Axes | None):
            raise InputError(f"needs one matplotlib Axes, not a {type(axes).__name__}.", "ax")
        return Arrays.from_xarray(self.data)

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
