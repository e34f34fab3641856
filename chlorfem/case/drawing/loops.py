"""Joining the curves of a drawing into closed loops, whose sides keep their layers."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree

from chlorfem.arrays import Floats, Ints
from chlorfem.case.drawing.curves import SAME, Curve, at
from chlorfem.case.drawing.entities import CHOOSE
from chlorfem.errors import InputError
from chlorfem.tables.columns import listing

_STRAIGHT = 1e-7  # m: a corner this near the line through its neighbours is no corner

Links = dict[int, dict[int, str]]  # for each corner, the layer of the side to each neighbour


class Loop(NamedTuple):
    corners: Floats  # anticlockwise, from the lowest
    layers: tuple[str, ...]  # of the side from each corner to the next


def loops_of(curves: Sequence[Curve], first: Collection[str], metres: float) -> list[Loop]:
    """Where curves lie on one another, a layer among `first` wins, and else the shorter layer."""
    chains = [(curve.layer, chain) for curve in curves for chain in curve.chains]
    if not chains:
        return []
    lengths: Counter[str] = Counter()
    for layer, chain in chains:
        lengths[layer] += round(1e6 * np.hypot(*np.diff(chain, axis=0).T).sum())
    chains.sort(key=lambda each: (each[0] in first, -lengths[each[0]], each[0]))
    points = np.vstack([chain for _, chain in chains])
    corners = np.split(_merged(points), np.cumsum([len(chain) for _, chain in chains])[:-1])
    sides = {
        (min(pair), max(pair)): layer
        for (layer, _), own in zip(chains, corners, strict=True)
        for pair in pairwise(own.tolist())
        if pair[0] != pair[1]
    }
    rank = {layer: index for index, (layer, _) in enumerate(chains)}
    links: Links = defaultdict(dict)
    for one, other, layer in sorted(_cut(points, sides), key=lambda side: rank[side[2]]):
        links[one][other] = links[other][one] = layer
    _check_links(points, links, metres)
    return [_tidy(points[ring], layers) for ring, layers in _rings(links)]


def _merged(points: Floats) -> Ints:
    """For each point, the first one in about the same position."""
    tree, found = KDTree(points), np.full(len(points), -1)
    for point in range(len(points)):
        if found[point] < 0:
            near = np.array(tree.query_ball_point(points[point], SAME))
            found[near[found[near] < 0]] = point
    return found


def _cut(points: Floats, sides: dict[tuple[int, int], str]) -> Iterator[tuple[int, int, str]]:
    """The sides, cut wherever another ends on them, so that those on one another match."""
    ends = np.array(list(sides), int).reshape(-1, 2)
    corners = np.unique(ends)
    tree = shapely.STRtree(shapely.points(points[corners]))
    side, corner = tree.query(shapely.linestrings(points[ends]), "dwithin", 0.99 * SAME)
    on_sides = np.split(corners[corner], np.flatnonzero(np.diff(side)) + 1)
    for ((start, end), layer), own in zip(sides.items(), on_sides, strict=False):
        along = (points[own] - points[start]) @ (points[end] - points[start])
        yield from ((*pair, layer) for pair in pairwise(own[np.argsort(along)].tolist()))


def _check_links(points: Floats, links: Links, metres: float) -> None:
    loose = [corner for corner, others in links.items() if len(others) == 1]
    if loose:
        layers = listing(dict.fromkeys(layer for end in loose for layer in links[end].values()))
        gaps = KDTree(points[loose]).query(points[loose], [2])[0][:, 0]
        gap = f", {1000 * gaps.min():.3g} mm from the next such end" * (len(loose) > 1)
        raise InputError(
            f"has lines that do not close, on the layer {layers}. One ends at "
            f"{at(points[loose[gaps.argmin()]], metres)}{gap}. Close the gap. If the line is not "
            f"part of the section, {CHOOSE}"
        )
    for corner, others in links.items():
        if len(others) > 2:
            raise InputError(
                f"has {len(others)} lines that meet at {at(points[corner], metres)}, on the layer "
                f"{listing(dict.fromkeys(others.values()))}. Draw one outline, with no line across "
                f"it. For each other line, {CHOOSE}"
            )


def _rings(links: Links) -> Iterator[tuple[list[int], list[str]]]:
    left = dict(links)
    while left:
        start, others = left.popitem()
        ring, corner = [start], next(iter(others))
        while corner != start:
            following = next(each for each in left.pop(corner) if each != ring[-1])
            ring.append(corner)
            corner = following
        yield ring, [links[one][other] for one, other in pairwise([*ring, start])]


def _tidy(corners: Floats, layers: list[str]) -> Loop:
    """The same loop however it was drawn, with no needless corner in a straight side."""
    if not shapely.LinearRing(corners).is_ccw:
        corners, layers = np.roll(corners[::-1], 1, axis=0), layers[::-1]
    before, after = np.roll(corners, 1, axis=0) - corners, np.roll(corners, -1, axis=0) - corners
    cross = before[:, 0] * after[:, 1] - before[:, 1] * after[:, 0]
    bent = np.abs(cross) > _STRAIGHT * np.hypot(*(after - before).T)
    kept = np.flatnonzero(bent | (np.roll(layers, 1) != np.array(layers)))
    kept = kept if len(kept) > 2 else np.arange(len(corners))
    kept = np.roll(kept, -np.lexsort(corners[kept].round(7).T)[0])
    return Loop(corners[kept], tuple(layers[side] for side in kept))
