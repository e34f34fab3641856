"""What every table of a case file has in common."""

from pathlib import Path
from typing import Annotated, Any

from pydantic import (
    BaseModel,
    ConfigDict,
    Discriminator,
    PlainValidator,
    ValidationInfo,
    model_validator,
)

from chlorfem.errors import InputError, suggest


class Table(BaseModel):
    """A frozen group of keys, in SI units, that refuses keys it does not know.

    A validator raises `InputError` with a key relative to its own table.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", validate_default=True, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys_only(cls, data: Any) -> Any:
        if isinstance(data, dict):
            for key in data:
                if key not in cls.model_fields:
                    hint = suggest(key, cls.model_fields)
                    raise InputError(f"is not a known key. {hint}", str(key))
        return data

    def require_one_of(self, *keys: str) -> None:
        """Insist that exactly one of `keys` is given."""
        given = [key for key in keys if getattr(self, key) is not None]
        if not given:
            raise InputError(f"is missing. Give {' or '.join(keys)}.", keys[0])
        if len(given) > 1:
            raise InputError(
                f"cannot be used together with {given[0]}. Remove one of them.", given[1]
            )


def _form(given: object) -> str:
    if isinstance(given, dict | Table):
        return "<table>"
    return "<list>" if isinstance(given, list | tuple) else "<value>"


def by_form(expected: str) -> Discriminator:
    """Choose among types tagged "<value>", "<list>" and "<table>" by the form that was written."""
    return Discriminator(_form, custom_error_type="form", custom_error_message=f"needs {expected}")


def existing_file(given: object, info: ValidationInfo) -> Path:
    """A path taken from the case file's folder, which must lead to a file."""
    if not isinstance(given, str | Path) or not str(given).strip():
        raise InputError("needs the path of a file, in quotes.")
    folder = Path((info.context or {}).get("folder", "."))
    for spelling in (str(given), str(given).replace("\\", "/")):
        try:
            path = folder / Path(spelling).expanduser()
            if path.is_file():
                return path.resolve()
        except (OSError, RuntimeError, ValueError):
            break
    raise InputError(f'there is no file "{given}". Paths are relative to the case file\'s folder.')


File = Annotated[Path, PlainValidator(existing_file)]
