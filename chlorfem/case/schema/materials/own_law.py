"""A law that the user writes as a Python function."""

from collections.abc import Callable
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, PlainValidator, model_validator

from chlorfem.case.schema.table import File, Table
from chlorfem.case.units import Unit
from chlorfem.errors import InputError


def _function(given: object) -> str | Callable[..., Any]:
    if isinstance(given, str) or callable(given):
        return given
    raise InputError("needs the name of a function, in quotes.")


def _spelled_out(given: Any) -> Any:
    """A bare function, or a table that names one, as a table with law = "python"."""
    if callable(given):
        return {"law": "python", "function": given}
    if isinstance(given, dict) and "function" in given:
        return {"law": "python", **given}
    return given


# Marks a key that takes a function from Python in place of a table.
OR_FUNCTION = BeforeValidator(_spelled_out)


class OwnLaw(Table):
    law: Literal["python"] = Field(
        "python", description="Marks a law that you write as a Python function."
    )
    file: File | None = Field(None, description="Python file that defines the function.")
    function: Annotated[str | Callable[..., Any], PlainValidator(_function)] = Field(
        description="Name of the function in that file; from Python, the function itself."
    )
    parameters: dict[str, Annotated[float, Unit("", "0.5")]] = Field(
        {}, description="Plain numbers that are passed to the function by name."
    )

    @model_validator(mode="after")
    def _can_be_found(self) -> Self:
        if isinstance(self.function, str) and self.file is None:
            raise InputError(f'is missing. Name the file that defines "{self.function}".', "file")
        return self


Own = Annotated[OwnLaw, OR_FUNCTION]
