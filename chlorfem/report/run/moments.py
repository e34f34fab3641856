"""The times at which a run keeps its profiles and fields, and ways to choose among them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from chlorfem.arrays import Floats
from chlorfem.case.python_values import as_written
from chlorfem.case.schema.unions import under
from chlorfem.case.units import Unit
from chlorfem.constants import YEAR
from chlorfem.errors import InputError, suggest
from chlorfem.life.record import Snapshot
from chlorfem.report.text import listed, number
from chlorfem.report.variables import Arrays, Coordinate, names_array, rising_years, time_axis

_MOST_IN_OVERVIEW = 6
_MOST_LISTED = 20
_SAME_TIME = 1e-5  # relative: a message gives a time to six digits


@dataclass(frozen=True, eq=False)
class Moments:
    """The snapshots of a simulation that a group of variables keeps: "profile" or "field"."""

    group: str
    years: Floats
    events: NDArray[Any]

    @classmethod
    def of(cls, group: str, snapshots: Sequence[Snapshot], kept: Sequence[int]) -> Self:
        years = rising_years(np.array([each.time for each in snapshots]))[list(kept)]
        return cls(group, years, names_array(snapshots[each].event for each in kept))

    @classmethod
    def saved(cls, group: str, arrays: Arrays) -> Self:
        return cls(group, arrays[f"{group}_time"], names_array(arrays[f"{group}_event"]))

    @property
    def coordinates(self) -> list[Coordinate]:
        time, event = f"{self.group}_time", f"{self.group}_event"
        return [
            time_axis(time, self.years),
            Coordinate(event, time, self.events, None, "Event at that time"),
        ]

    @property
    def repairs(self) -> list[int]:
        """Both sides of the first and the last repair."""
        sides = [place for place, event in enumerate(self.events) if "repair" in event]
        return sorted({*sides[:2], *sides[-2:]})

    @property
    def around_repairs(self) -> str:
        which = "the first and the last repair" if len(self.repairs) > 2 else "the repair"
        return f"before and after {which}"

    @property
    def overview(self) -> list[int]:
        """A few times up to the first repair, and the end."""
        first = self.repairs[:1]
        as_built = np.flatnonzero(self.events[: first[0] if first else None] == "time")
        found = np.unique([*as_built, *first, len(self.events) - 1])
        picks = np.linspace(0, len(found) - 1, min(len(found), _MOST_IN_OVERVIEW))
        return found[picks.round().astype(int)].tolist()

    def label(self, place: int) -> str:
        year, event = f"year {number(round(float(self.years[place]), 4))}", self.events[place]
        return year if event == "time" else f"{year}, {event}"

    def find(self, times: object, key: str) -> list[int]:
        """The places of a time, an event, or a list of them. A plain number is in years."""
        with under(key):
            written = as_written(times)
            given = written if isinstance(written, list) else [written]
            if not given:
                raise InputError('is empty. Give a time, or an event such as "end".')
            return list(dict.fromkeys(place for each in given for place in self._places(each)))

    def _places(self, given: Any) -> list[int]:
        if isinstance(given, str) and given[:1].isalpha():
            if given not in self.events:
                hint = suggest(given, dict.fromkeys(self.events[self.events != "time"].tolist()))
                raise InputError(f'"{given}" is not an event of this run. {hint}')
            return np.flatnonzero(self.events == given).tolist()
        bare = type(given) in (int, float)
        year = given if bare else Unit("s", "10 year").convert(given) / YEAR
        nearest = int(np.abs(self.years - year).argmin())
        if not np.isclose(year, self.years[nearest], _SAME_TIME, 1e-9):
            near = np.sort(self.years[np.argsort(np.abs(self.years - year))[:_MOST_LISTED]])
            saved = listed(list(dict.fromkeys(f"{each:.6g}" for each in near)))
            raise InputError(
                f"there is no {self.group} at {year:.6g} years. The nearest are at {saved} years. "
                "To save other times, run the case with output.times."
            )
        return [nearest]
