"""The case file: schema, units, overrides and messages."""

from chlorfem.case.load import CaseLike, load_case
from chlorfem.case.schema import Case

__all__ = ["Case", "CaseLike", "load_case"]
