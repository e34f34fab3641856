"""The origin of a loaded case, with its overridden keys and its warnings."""

from dataclasses import dataclass, field

from chlorfem.case.schema import Origin


@dataclass(frozen=True)
class Loaded(Origin):
    overridden: tuple[str, ...] = field(default=(), compare=False)  # dotted keys, as with --set
    warnings: tuple[str, ...] = field(default=(), compare=False)  # about its keys, for `run`


def overridden_keys(origin: Origin) -> tuple[str, ...]:
    return origin.overridden if isinstance(origin, Loaded) else ()
