"""A digest of terms given from Python, so that saved work is not reused after they have changed."""

import hashlib
from collections.abc import Iterator, Mapping
from functools import partial
from types import CodeType, FunctionType, MethodType, ModuleType

import numpy as np

_DEPTH = 12
_LIBRARIES = ("chlorfem.laws", "ufl", "numpy", "scipy", "math", "builtins")


def code_digest(given: object) -> str:
    """It follows the code of functions and the values that they use, but not names or lines."""
    return hashlib.sha256("\n".join(_words(given, _DEPTH, ())).encode()).hexdigest()


def _words(value: object, depth: int, inside: tuple[int, ...]) -> Iterator[str]:
    if isinstance(value, str | bytes | int | float | None | np.generic):
        yield repr(value)
    elif isinstance(value, np.ndarray):
        yield repr(value.tolist())
    elif isinstance(value, ModuleType | type) or _from_library(value):
        yield getattr(value, "__name__", type(value).__name__)
    elif depth and id(value) not in inside:
        for each in _contents(value):
            yield from _words(each, depth - 1, (*inside, id(value)))


def _from_library(value: object) -> bool:
    return callable(value) and str(getattr(value, "__module__", "")).startswith(_LIBRARIES)


def _contents(value: object) -> list[object]:
    if isinstance(value, FunctionType):
        used = sorted(_names(value.__code__) & value.__globals__.keys())
        closed = [cell.cell_contents for cell in value.__closure__ or ()]
        known = [value.__globals__[name] for name in used]
        return [value.__code__, value.__defaults__, value.__kwdefaults__, *closed, *known]
    if isinstance(value, CodeType):
        return [value.co_code, *value.co_names, *value.co_consts]
    if isinstance(value, partial):
        return [value.func, value.args, value.keywords]
    if isinstance(value, MethodType):
        return [value.__func__, value.__self__]
    if isinstance(value, Mapping):
        return [part for item in value.items() for part in item]
    if isinstance(value, set | frozenset):
        return [*sorted(map(repr, value))]
    if isinstance(value, list | tuple):
        return list(value)
    call = vars(type(value)).get("__call__")
    return [type(value).__name__, getattr(value, "__dict__", None), call]


def _names(code: CodeType) -> set[str]:
    inner = (_names(each) for each in code.co_consts if isinstance(each, CodeType))
    return set(code.co_names).union(*inner)
