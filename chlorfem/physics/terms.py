"""What a user writes to extend the equations: terms, fields and their surface conditions."""

import keyword
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from numbers import Real
from typing import Any

from chlorfem.errors import InputError
from chlorfem.laws.ops import Value

# A number in SI units, or a function from `u` to a UFL expression.
Given = float | Callable[[Any], Value]

# The unknown of each built-in equation.
UNKNOWN_OF = {"heat": "temperature", "moisture": "humidity", "chloride": "free_chloride"}
# What `u` has besides the user's fields.
QUANTITIES = (
    *UNKNOWN_OF.values(),
    "water",
    "bound_chloride",
    "diffusion_coefficient",
    "water_flux",
    "convection",
    "time",
    "x",
    "concrete",
    "rate",
    "convection_diffusion",
)
_TAKEN = {*QUANTITIES, *UNKNOWN_OF, "total_chloride", "threshold_ratio"}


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

    def __post_init__(self) -> None:
        if not isinstance(self.equation, str):
            raise InputError('A Term starts with the name of its equation, such as "chloride".')
        if self.flux is None and self.source is None and self.storage is None:
            raise InputError(f"{self.label} adds nothing. Give it a flux, a source or a storage.")
        _check_parts(self)
        if isinstance(self.materials, str):
            object.__setattr__(self, "materials", (self.materials,))
        elif self.materials is not None:
            names = tuple(self.materials) if isinstance(self.materials, Sequence | set) else ()
            if not names or not all(isinstance(name, str) for name in names):
                raise InputError(f"{self.label} needs the names of concretes as its materials.")
            object.__setattr__(self, "materials", names)

    @property
    def label(self) -> str:
        """The words that name it in a message."""
        return f'The term "{self.name}"' if self.name else f'The term of "{self.equation}"'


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

    def __post_init__(self) -> None:
        name = self.name
        plain = isinstance(name, str) and name.isascii() and name.isidentifier()
        if not plain or keyword.iskeyword(name) or name.startswith("_"):
            raise InputError(
                f"A Field is read as u.<name>, so {name!r} cannot be its name. Use letters, "
                "digits and underscores, and start with a letter."
            )
        if name in _TAKEN:
            raise InputError(f'"{name}" already has a meaning. Give the Field another name.')
        _check_parts(self)
        _check_given(self, "initial value", self.initial, optional=False)
        _check_given(self, "renewed value", self.renewed)
        by_face = self.surface if isinstance(self.surface, Mapping) else {"": self.surface}
        for condition in by_face.values():
            if isinstance(condition, Exchange | Inflow):
                for given in vars(condition).values():
                    _check_given(self, "surface condition", given, optional=False)
            else:
                _check_given(self, "surface condition", condition)

    @property
    def label(self) -> str:
        """The words that name it in a message."""
        return f'The field "{self.name}"'

    def condition(self, face: str) -> Condition:
        """The condition at the exposed face of that name."""
        return self.surface.get(face) if isinstance(self.surface, Mapping) else self.surface

    def faces_alike(self, faces: Iterable[str]) -> list[tuple[str, ...]]:
        """Those of `faces` that have a condition, in groups that share one."""
        groups: dict[int, tuple[str, ...]] = {}
        for face in faces:
            if (condition := self.condition(face)) is not None:
                groups[id(condition)] = (*groups.get(id(condition), ()), face)
        return list(groups.values())


def _check_parts(owner: Term | Field) -> None:
    if owner.flux is not None and not callable(owner.flux):
        raise InputError(
            f"{owner.label} needs a function as its flux, such as "
            "lambda u: -1e-12 * ufl.grad(u.free_chloride)."
        )
    _check_given(owner, "source", owner.source)
    _check_given(owner, "storage", owner.storage)
    step = owner.longest_step
    if step is not None and not (_is_number(step) and step > 0):
        raise InputError(f"{owner.label} needs a number of seconds above zero as its longest_step.")


def _check_given(owner: Term | Field, part: str, given: object, optional: bool = True) -> None:
    if not (callable(given) or _is_number(given) or (optional and given is None)):
        raise InputError(
            f"{owner.label} has {given!r} as its {part}. Give a finite number in SI units, or a "
            "function of u."
        )


def _is_number(given: object) -> bool:
    return isinstance(given, Real) and not isinstance(given, bool) and math.isfinite(given)
