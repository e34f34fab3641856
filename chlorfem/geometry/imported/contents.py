"""What a reader finds in a mesh file, and the limit on its size."""

from pathlib import Path
from typing import NamedTuple

from chlorfem import limits
from chlorfem.arrays import Floats
from chlorfem.errors import InputError
from chlorfem.geometry.imported.elements import Block


class Contents(NamedTuple):
    points: Floats  # (nodes, 3), in the file's own unit
    blocks: tuple[Block, ...]  # an element in two groups is in two blocks
    warnings: tuple[str, ...]
    scaling: float = 1.0  # a script's Mesh.ScalingFactor, not yet applied
    companions: tuple[Path, ...] = ()  # the other files that were read
    axisymmetric: bool = False  # whether its elements say so


def check_nodes(count: int) -> None:
    if count > limits.NODES:
        raise InputError(
            f"has {count:,} nodes, and the limit is {limits.NODES:,}. "
            "Mesh it more coarsely behind the steel, or model a part of it."
        )
