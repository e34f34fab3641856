"""The terms and fields that a case names: loading them, and what they ask of the mesh."""

from collections.abc import Iterable, Iterator, Mapping

from chlorfem import runtime
from chlorfem.case import Case
from chlorfem.case.schema.physics import OwnPhysics
from chlorfem.errors import InputError
from chlorfem.laws.concrete import Concrete
from chlorfem.physics import Field, Term
from chlorfem.physics.added import AddedPhysics, Entry
from chlorfem.transport.own_laws import defined_in, unloaded


def load_physics(case: Case) -> AddedPhysics:
    if unloaded():
        return AddedPhysics()
    keys = (f"physics.{place}" for place in range(len(case.physics)))
    return AddedPhysics(
        tuple(
            Entry(each, key)
            for table, key in zip(case.physics, keys, strict=True)
            for each in _given(table, key)
        )
    )


def _given(table: OwnPhysics, key: str) -> Iterator[Term | Field]:
    found = table.function
    if isinstance(found, str):
        assert table.file is not None
        found = defined_in(table.file, found, key, _may_be_physics, "term, field or function")
    if callable(found):
        try:
            found = found(**table.parameters)
        except InputError as error:
            raise InputError(error.problem, error.key or key) from None
        except Exception as error:  # the user's code may raise anything
            raise InputError(
                f"raised {type(error).__name__}: {error}. A function here gets its `parameters` by "
                'name and returns a Term or a Field, such as Term("chloride", source=...).',
                key,
            ) from error
    elif table.parameters:
        raise InputError("are passed only to a function that returns terms.", f"{key}.parameters")
    for each in found if isinstance(found, list | tuple) else [found]:
        if not isinstance(each, Term | Field):
            raise InputError(f"gives a {type(each).__name__}, and not a Term or a Field.", key)
        yield each


def _may_be_physics(value: object) -> bool:
    return callable(value) or isinstance(value, Term | Field | list | tuple)


def typical_values(physics: AddedPhysics) -> dict[str, float]:
    """A value of each field for the estimates that come before solving. None of them is zero."""
    return {
        name: next(
            (float(v) for v in (each.initial, each.surface) if v and isinstance(v, float)), 1.0
        )
        for name, each in physics.fields.items()
    }


def check_physics(
    physics: AddedPhysics, concretes: Mapping[str, Concrete], dimension: int, faces: Iterable[str]
) -> bool:
    """Refuse unfit terms as far as that needs no mesh. False if they rule out symmetry."""
    if not physics:
        return True
    physics.check_names(concretes, faces)
    runtime.load_dolfinx()
    from chlorfem.transport.dolfinx.trial import checks

    return not checks.tells_sides_apart(
        checks.trace_all(physics, concretes.values(), dimension, faces)
    )
