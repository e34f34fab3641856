"""What the classes of `objects` have in common: they hold keys as written, and check no value."""

import os
from collections.abc import Callable, Sequence
from dataclasses import MISSING, dataclass, fields
from functools import wraps
from typing import Any, ClassVar, Literal, Protocol, dataclass_transform

import numpy as np

from chlorfem.errors import InputError, suggest


class PintQuantity(Protocol):
    """A quantity of any registry. Naming pint's own class would load pint, which is slow."""

    @property
    def magnitude(self) -> Any: ...

    @property
    def units(self) -> Any: ...


type Array = np.ndarray[Any, Any]
type Whole = int | np.integer[Any]
type Flag = bool | np.bool_
type Value = str | float | np.number[Any] | PintQuantity | Array
type Many[Item] = Sequence[Item] | Array | PintQuantity
type FilePath = str | os.PathLike[str]
type Function = Callable[..., Any]


class WrittenTable:
    """A table of a case as the user writes it. The schema checks it when a case is made."""

    _implied: ClassVar[dict[str, str]] = {}  # keys that the class stands for, such as the shape

    def __repr__(self) -> str:
        keys = ", ".join(f"{name}={value!r}" for name, value in _given(self).items())
        return f"{type(self).__name__}({keys})"


def _given(table: WrittenTable) -> dict[str, Any]:
    return {name: value for name, value in vars(table).items() if value is not None}


def keys_of(table: WrittenTable) -> dict[str, Any]:
    """The keys as a case file would have them."""
    return table._implied | _given(table)


@dataclass_transform(kw_only_default=True, frozen_default=True)
def written_table[T](kind: type[T]) -> type[T]:
    """Make a frozen dataclass whose wrong or missing keywords are input errors."""
    made: Any = dataclass(frozen=True, kw_only=True, repr=False)(kind)
    fill, title = made.__init__, kind.__name__
    known = [each.name for each in fields(made)]
    needed = [each.name for each in fields(made) if each.default is MISSING]

    @wraps(fill)
    def checked(self: Any, /, *unnamed: object, **keys: object) -> None:
        if unnamed:
            raise InputError(f"takes each value by name: {', '.join(known) or 'none'}.", title)
        for name in keys:
            if name in made._implied:
                implied = f'{title} stands for {name} = "{made._implied[name]}"'
                raise InputError(f"is not needed, since {implied}. Remove it.", name)
            if name not in known:
                hint = suggest(name, known) if known else "Remove it."
                raise InputError(f"is not a known key of {title}. {hint}", name)
        for name in needed:
            if name not in keys:
                raise InputError(f"is missing. {title} needs {', '.join(needed)}.", name)
        fill(self, **keys)

    made.__init__ = checked
    return kind


@dataclass(frozen=True)
class ChlorideContent:
    """A chloride content from a pint quantity, which cannot state its basis itself.

    `ChlorideContent(0.4 * ureg.percent, "cement")` is the same as `"0.4 % cement"`.

    Attributes:
        value: A quantity: a share by mass, or a mass or an amount per volume. It may be an array.
        basis: What it refers to: `"cement"`, `"concrete"` or `"solution"` (the pore water).
        free: Whether only the free chloride in the cement or the concrete counts.
    """

    value: PintQuantity
    basis: Literal["cement", "concrete", "solution"]
    free: bool = False
