"""The nodes and elements of all instances in one numbering, and their labels in the file."""

from array import array
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from chlorfem import limits
from chlorfem.arrays import Floats, Ints
from chlorfem.errors import InputError
from chlorfem.geometry.imported.abaqus.element_types import ElementType
from chlorfem.geometry.imported.abaqus.keywords import Keyword, not_numbers, reals
from chlorfem.geometry.imported.contents import check_nodes

NONE: Ints = np.empty(0, np.int64)


class Labels:
    """The labels of one instance's nodes or elements, whose numbers run on from `first`."""

    def __init__(self, labels: Ints, first: int) -> None:
        order = np.argsort(labels, kind="stable")
        self.sorted, self._numbers = labels[order], first + order

    def numbers(self, labels: Ints) -> Ints:
        """The number of each, or -1 if it is not defined."""
        if not len(self.sorted):
            return np.full(labels.shape, -1)
        at = np.searchsorted(self.sorted, labels).clip(max=len(self.sorted) - 1)
        return np.where(self.sorted[at] == labels, self._numbers[at], -1)

    def in_range(self, first: int, last: int, step: int) -> Ints:
        within = slice(*np.searchsorted(self.sorted, [first, last + 1]))
        return self._numbers[within][(self.sorted[within] - first) % step == 0]

    def repeats(self) -> tuple[Ints, Ints, Ints]:
        """Each label that is given again, with its earlier and its later number."""
        again = np.flatnonzero(np.diff(self.sorted) == 0)
        return self.sorted[again], self._numbers[again], self._numbers[again + 1]


@dataclass
class Assembled:
    """All the nodes and elements so far."""

    points: list[Floats] = field(default_factory=list)
    nodes: int = 0
    batches: list[tuple[ElementType, Ints]] = field(default_factory=list)
    starts: list[int] = field(default_factory=lambda: [0])  # of each batch, and of the next

    def add_nodes(self, points: Floats) -> Ints:
        self.points.append(points)
        self.nodes += len(points)
        check_nodes(self.nodes)
        return np.arange(self.nodes - len(points), self.nodes)

    def add_elements(self, kind: ElementType, nodes: Ints) -> Ints:
        self.batches.append((kind, nodes))
        self.starts.append(self.starts[-1] + len(nodes))
        if self.starts[-1] > limits.ELEMENTS:
            raise InputError(f"has more than the limit of {limits.ELEMENTS:,} elements. Use fewer.")
        return np.arange(*self.starts[-2:])

    def elements(self, numbers: Ints) -> Iterator[tuple[ElementType, Ints]]:
        """The nodes of some elements, by type."""
        numbers = np.unique(numbers)
        cuts = np.searchsorted(numbers, self.starts)
        for batch in np.flatnonzero(np.diff(cuts)):
            kind, nodes = self.batches[batch]
            yield kind, nodes[numbers[cuts[batch] : cuts[batch + 1]] - self.starts[batch]]


def node_rows(keyword: Keyword) -> tuple[Ints, Floats]:
    if keyword.parameters.get("SYSTEM", "R").upper() != "R":
        raise keyword.place.fault("has cylindrical or spherical coordinates. Give x, y and z.")
    labels, points = array("q"), array("d")
    for place, fields in keyword.rows():
        # A normal may follow. Decimal commas make four numbers of x and y.
        if len(fields) > 7 or (len(fields) == 5 and fields[3].strip()):
            raise place.fault("is not a node. Give a label and x, y and z, with decimal points.")
        try:
            labels.append(int(fields[0]))
        except (ValueError, OverflowError):
            raise not_numbers(place, fields) from None
        points.extend([*reals(place, fields[1:4]), 0.0, 0.0, 0.0][:3])
        check_nodes(len(labels))
    return np.array(labels, np.int64), np.reshape(points, (-1, 3))


def element_rows(keyword: Keyword, kind: ElementType) -> tuple[Ints, Ints]:
    """The labels of the elements, and of their nodes. An element may run over several lines."""
    numbers, width, place = array("q"), 1 + len(kind.order), keyword.place
    for place, fields in keyword.rows():
        too_many = len(numbers) % width + len(fields) > width
        try:
            numbers.extend(map(int, fields))
        except (ValueError, OverflowError):
            raise not_numbers(place, fields) from None
        if too_many:
            break
    else:
        if len(numbers) % width == 0:
            rows = np.array(numbers, np.int64).reshape(-1, width)
            return rows[:, 0], rows[:, 1:][:, kind.order]
    raise place.fault(
        f"does not end an element of the type {keyword.needed('TYPE')}, which has a label and "
        f"{width - 1} nodes. Check the type, and that the file is complete."
    )
