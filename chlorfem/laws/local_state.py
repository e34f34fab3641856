"""What a law reads besides its arguments: the temperature, for binding, and the user's fields."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar

from chlorfem.laws.ops import Value

_STATE: ContextVar[Mapping[str, Value] | None] = ContextVar("local state", default=None)


@contextmanager
def local_state(values: Mapping[str, Value]) -> Iterator[None]:
    """Inside it, laws are evaluated with these values."""
    token = _STATE.set(values)
    try:
        yield
    finally:
        _STATE.reset(token)


def local(name: str, typical: float) -> Value:
    """The value of `name` where the law is evaluated. Estimates of scale get the `typical` one."""
    return (_STATE.get() or {}).get(name, typical)
