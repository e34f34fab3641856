"""The names by which a case knows the sets, surfaces, instances and materials of a model."""

from collections.abc import Iterator

from chlorfem.geometry.imported.abaqus.sets import Scope
from chlorfem.geometry.imported.elements import Block

_SETS = ("NSET", "ELSET", "SURFACE")


def blocks_of(assembly: Scope) -> Iterator[Block]:
    """Every element once, and again for each group that has it.

    A part's set "Top" is "Deck-1.Top" in the instance Deck-1. The bare name stands for it in all
    instances. Where names clash, the assembly's sets come first, then the parts', then the
    instances, and then the materials.
    """
    yield from (Block(kind.shape, 0, "", nodes) for kind, nodes in assembly.whole.batches)
    instances = list(assembly.instances.values())
    taken: dict[str, str] = {}
    for scopes, kinds in (
        ([assembly], _SETS),
        (instances, _SETS),
        (instances, ("INSTANCE",)),
        ([assembly, *instances], ("MATERIAL",)),
    ):
        earlier = set(taken)
        for scope in scopes:
            for key, block in _named(scope, kinds):
                spelling = scope.spellings[key]
                if key not in earlier:
                    yield block._replace(name=taken.setdefault(key, spelling))
                if scope.name and kinds is _SETS and (len(instances) > 1 or key in earlier):
                    yield block._replace(name=f"{scope.name}.{spelling}")


def _named(scope: Scope, kinds: tuple[str, ...]) -> Iterator[tuple[str, Block]]:
    for (kind, key), numbers in scope.sets.items():
        if kind not in kinds or _serves_a_surface(key, scope):
            continue
        if kind == "NSET":
            yield key, Block("nodes", 0, "", numbers[None])
        else:
            for element, nodes in scope.whole.elements(numbers):
                yield key, Block(element.shape, 0, "", nodes)
    if "SURFACE" in kinds:
        yield from ((key, block) for key, blocks in scope.surfaces.items() for block in blocks)


def _serves_a_surface(key: str, scope: Scope) -> bool:
    """Abaqus/CAE keeps the elements under the faces S3 of "Top" in a set "_Top_S3"."""
    return key.startswith("_") and key[1:].rpartition("_")[0] in scope.surfaces
