"""Heat, moisture and chloride transport in time: two engines behind one interface.

`build_model` turns a case into the `Model` that either engine solves.
"""

from typing import TYPE_CHECKING

from chlorfem.lazy import on_first_use

if TYPE_CHECKING:
    from chlorfem.transport.model import Model
    from chlorfem.transport.setup import build_model
else:
    __getattr__ = on_first_use(__name__, {"Model": "model", "build_model": "setup"})

__all__ = ["Model", "build_model"]
