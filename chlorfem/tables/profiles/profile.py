"""Measured chloride profiles: chloride content against depth."""

from dataclasses import dataclass, field, replace

import numpy as np

from chlorfem.arrays import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class Profile:
    """The chloride profile of one core.

    Attributes:
        name: The name of the core.
        top: The depth at which each slice starts, in m.
        bottom: The depth at which each slice ends, in m. It equals `top` for a value at a point.
        values: The mean chloride content of each slice, in the unit of the file.
        below: Whether each value is only a detection limit, with the true content below it.
        age: The exposure time in s, if it is known.
        initial: The initial chloride content in the unit of the file, if it is known.
    """

    name: str
    top: Floats
    bottom: Floats
    values: Floats
    below: Bools
    age: float | None = None
    initial: float | None = None

    def __len__(self) -> int:
        return len(self.values)

    @property
    def depth(self) -> Floats:
        """The depth of the middle of each slice, in m."""
        return (self.top + self.bottom) / 2

    def only(self, kept: Bools | Ints) -> "Profile":
        """The same core with only the points that `kept` selects, as a mask or as indices."""
        parts = {name: getattr(self, name)[kept] for name in ("top", "bottom", "values", "below")}
        return replace(self, **parts)

    def past(self, skip: int | float) -> Bools:
        """A mask of the points that remain when those near the surface are skipped.

        Args:
            skip: The number of depths to skip (an `int`), or the depth in m above which points are
                skipped (a `float`).
        """
        if isinstance(skip, int):
            return ~np.isin(self.depth, np.unique(self.depth)[:skip])
        return self.depth >= skip * (1 - 1e-9)


@dataclass(frozen=True, eq=False)
class Profiles:
    """The chloride profiles read from one file.

    Attributes:
        cores: The profile of each core.
        unit: The unit and basis of the chloride, spelled as in a case file, as far as the file
            states them: `"% cement"`, `"%"`, `"cement"` or `""`.
        notes: What was assumed or left out.
        columns: The names of the columns that were read, by role, such as `"depth"`.
    """

    cores: tuple[Profile, ...]
    unit: str
    notes: tuple[str, ...] = ()
    columns: dict[str, list[str]] = field(default_factory=dict)
