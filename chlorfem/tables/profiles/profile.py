"""Measured chloride against depth."""

from dataclasses import dataclass, field, replace

import numpy as np

from chlorfem.arrays import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class Profile:
    """One core. Each value is the mean from `top` to `bottom`, in m, which are equal at a point."""

    name: str
    top: Floats
    bottom: Floats
    values: Floats  # in the unit of the file
    below: Bools  # the value is a detection limit that the chloride lies under
    age: float | None = None  # seconds of exposure
    initial: float | None = None  # chloride before exposure

    def __len__(self) -> int:
        return len(self.values)

    @property
    def depth(self) -> Floats:
        return (self.top + self.bottom) / 2

    def only(self, kept: Bools | Ints) -> "Profile":
        parts = {name: getattr(self, name)[kept] for name in ("top", "bottom", "values", "below")}
        return replace(self, **parts)

    def past(self, skip: int | float) -> Bools:
        """The points left without the first `skip` depths, or those above a depth in m."""
        if isinstance(skip, int):
            return ~np.isin(self.depth, np.unique(self.depth)[:skip])
        return self.depth >= skip * (1 - 1e-9)


@dataclass(frozen=True, eq=False)
class Profiles:
    cores: tuple[Profile, ...]
    unit: str  # as a case spells it, as far as the file says: "% cement", "%", "cement" or ""
    notes: tuple[str, ...] = ()  # what was assumed or left out
    columns: dict[str, list[str]] = field(default_factory=dict)  # those that were read, by role
