"""The [[physics]] tables: terms and fields that the user writes in Python."""

from collections.abc import Callable
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, PlainValidator, model_validator

from chlorfem import physics
from chlorfem.case.schema.table import File, Table
from chlorfem.case.units import Unit
from chlorfem.errors import InputError

_OBJECTS = physics.Term | physics.Field


def _function(given: object) -> Any:
    if isinstance(given, str | _OBJECTS) or callable(given):
        return given
    raise InputError("needs the name of a Term, a Field or a function, in quotes.")


class OwnPhysics(Table):
    file: File | None = Field(None, description="Python file that defines the term or field.")
    function: Annotated[str | Callable[..., Any] | _OBJECTS, PlainValidator(_function)] = Field(
        description="Name in that file of a Term, a Field, a list of them, or a function that "
        "returns them; from Python, the object itself."
    )
    parameters: dict[str, Annotated[float, Unit("", "0.5")]] = Field(
        {}, description="Plain numbers that are passed to the function by name."
    )

    @model_validator(mode="after")
    def _can_be_found(self) -> Self:
        if isinstance(self.function, str) and self.file is None:
            raise InputError(f'is missing. Name the file that defines "{self.function}".', "file")
        return self


def _spelled_out(given: Any) -> Any:
    """One entry or a list of them, with each bare object as a table."""
    entries = given if isinstance(given, list | tuple) else [given]
    return [
        {"function": each} if isinstance(each, _OBJECTS) or callable(each) else each
        for each in entries
    ]


Physics = Annotated[tuple[OwnPhysics, ...], BeforeValidator(_spelled_out)]
