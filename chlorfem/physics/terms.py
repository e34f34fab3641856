"""What a user writes to extend the equations: terms, fields and their surface conditions."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

from chlorfem.laws.ops import Value

# A number in SI units, or a function from `u` to a UFL expression.
Given = float | Callable[[Any], Value]


@dataclass(frozen=True)
class Term:
    """An addition to one equation,   ∂(storage)/∂t + div(flux) = source.

    Each part is a function of `u`, and gives a UFL expression in SI units. `u` has `temperature`,
    `humidity`, `water`, `free_chloride`, `time`, the position `x`, and every `Field` by its name.

    Attributes:
        equation: `"heat"`, `"moisture"`, `"chloride"` or the name of a `Field`.
        flux: A vector, per m² of concrete and second.
        source: What is created per m³ of concrete and second; negative for a sink.
        storage: What is held per m³ of concrete: J, m³ of water or kg of chloride. It may not
            depend on a gradient.
        materials: The names of the concretes that it applies in. By default, all of them.
        longest_step: The longest time step in s that follows it, if it varies quickly in time.
        name: Its name in messages and reports.
    """

    equation: str
    _: KW_ONLY
    flux: Callable[[Any], Value] | None = None
    source: Given | None = None
    storage: Given | None = None
    materials: str | Sequence[str] | None = None
    longest_step: float | None = None
    name: str = ""


@dataclass(frozen=True)
class Exchange:
    """A surface condition: the inflow is `transfer` × (`outside` − the field).

    Attributes:
        transfer: The transfer coefficient, a number or a function of `u`.
        outside: The value of the field outside the concrete, a number or a function of `u`.
    """

    transfer: Given
    outside: Given


@dataclass(frozen=True)
class Inflow:
    """A surface condition: the inflow is given.

    Attributes:
        rate: What enters per m² of face and second, a number or a function of `u`.
    """

    rate: Given


Condition = Given | Exchange | Inflow | None


@dataclass(frozen=True)
class Field:
    """A further unknown, with the equation   ∂(storage)/∂t + div(flux) = source.

    Terms, laws and other fields read it as `u.<name>`.

    Attributes:
        name: A Python identifier, such as `"oxygen"`.
        flux: A function of `u` that gives a vector, per m² of concrete and second.
        source: What is created per m³ of concrete and second.
        storage: What is held per m³ of concrete. By default it is the field itself. With 0, the
            field is at every instant in a steady state, as an electric potential is.
        surface: The condition at the exposed faces: a value to hold, an `Exchange` or an `Inflow`.
            A dictionary gives one for each face by name. Faces without one are sealed.
        initial: The value at first exposure, a number or a function of `u.x`.
        renewed: The value in the concrete of a repair. By default, `initial`.
        units: Its SI units, for the results.
        longest_step: The longest time step in s that follows it, if it varies quickly in time.
    """

    name: str
    _: KW_ONLY
    flux: Callable[[Any], Value] | None = None
    source: Given | None = None
    storage: Given | None = None
    surface: Condition | Mapping[str, Condition] = None
    initial: Given = 0.0
    renewed: Given | None = None
    units: str = "1"
    longest_step: float | None = None
