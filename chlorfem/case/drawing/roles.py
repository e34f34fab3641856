"""Which curves of a drawing are the outline, which are holes and which are bars."""

import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from chlorfem import limits
from chlorfem.case.drawing.curves import SAME, Curve, Disc, at, disc_of
from chlorfem.case.drawing.entities import CHOOSE, FILLS
from chlorfem.case.drawing.loops import Loop, loops_of
from chlorfem.errors import InputError
from chlorfem.tables.columns import listing

LARGEST_BAR = 0.06  # m: a US No. 18 bar is 57 mm across
_VOIDS = re.compile(r"(?<![a-z])(?:duct|void|hole|drain|pipe|opening)s?(?![a-z])", re.IGNORECASE)
_NOT_CONCRETE = re.compile(
    r"stirrup|re-?bar|reinf|title|(?<![a-z])(?:bar|link|tie|steel|cover|frame|border)s?(?![a-z])",
    re.IGNORECASE,
)
_ON_THE_LINE = 1e-3  # m: how near the edge of a fill must keep to what is drawn


class Choices(NamedTuple):
    """What the case says of the layers, as the drawing spells them."""

    sealed: Collection[str]
    watch: Collection[str] | None
    listed: bool  # whether it lists the layers to read


class Figure(NamedTuple):
    outline: Loop
    holes: tuple[Loop, ...]
    bars: dict[Disc, str]  # with the layer of each


def figure_of(drawn: Sequence[Curve], choices: Choices, metres: float) -> Figure:
    curves = [curve for curve in drawn if curve.kind not in FILLS]
    _check_fills([curve for curve in drawn if curve.kind in FILLS], curves, metres)
    discs = [disc_of(curve.points, curve.width) for curve in curves]
    span = np.ptp(np.vstack([curve.points for curve in curves]), axis=0).max()
    mixed = {curve.layer for curve, disc in zip(curves, discs, strict=True) if disc is None}
    bars: dict[Disc, str] = {}

    def take_bar(disc: Disc | None, layer: str) -> bool:
        if disc is None or disc.diameter > span - SAME:
            return False
        if choices.watch is not None:
            is_bar = layer in choices.watch
        else:
            void = _VOIDS.search(layer) or (layer in choices.sealed and layer not in mixed)
            is_bar = disc.diameter <= LARGEST_BAR and not void
        if is_bar:
            bars[disc] = layer
        return is_bar

    lines = [c for c, disc in zip(curves, discs, strict=True) if not take_bar(disc, c.layer)]
    loops = loops_of(lines, choices.sealed, metres)
    loops = [loop for loop in loops if not take_bar(disc_of(loop.corners), loop.layers[0])]
    if not loops:
        raise InputError("has no closed outline of the concrete. Draw one.")
    loops.sort(key=lambda loop: -shapely.Polygon(loop.corners).area)
    holes = sorted(loops[1:], key=lambda loop: loop.corners[0, ::-1].round(7).tolist())
    in_order = sorted(bars.items(), key=lambda bar: (round(bar[0].y, 4), bar[0].x))
    figure = Figure(loops[0], tuple(holes), dict(in_order))
    _check_counts(figure)
    _check_nesting(figure, metres)
    if not choices.listed:
        _check_names(figure, choices.sealed)
    return figure


def _check_fills(fills: Sequence[Curve], curves: Sequence[Curve], metres: float) -> None:
    """A hatch adds nothing where its edge is drawn as well. Elsewhere it may be a part or a bar."""
    tree = shapely.STRtree([shapely.LineString(chain) for c in curves for chain in c.chains])
    for fill in fills:
        points = np.vstack([fill.points, *((chain[1:] + chain[:-1]) / 2 for chain in fill.chains)])
        near = tree.query(shapely.points(points), "dwithin", _ON_THE_LINE)[0]
        if len(apart := np.delete(points, near, axis=0)):
            raise InputError(
                f'has a {fill.kind} on the layer "{fill.layer}" with no line along its edge at '
                f"{at(apart[0], metres)}. If it is concrete or a bar, draw its boundary. If not, "
                + CHOOSE
            )
    if not curves:
        raise InputError("has no lines in its model space. Draw the section there.")


def _check_counts(figure: Figure) -> None:
    corners = max(len(loop.corners) for loop in (figure.outline, *figure.holes))
    for count, most, what in (
        (corners, limits.CORNERS, "corners in one outline, with its curves cut into chords"),
        (len(figure.holes), limits.HOLES, "holes"),
        (len(figure.bars), limits.BARS, "bars"),
    ):
        if count > most:
            raise InputError(f"has {count:,} {what}, and the limit is {most:,}. Simplify it.")


def _check_nesting(figure: Figure, metres: float) -> None:
    solid = None
    for loop in (figure.outline, *figure.holes):
        shape = shapely.Polygon(loop.corners)
        if shape.is_valid and (solid is None or solid.contains_properly(shape)):
            solid = shape if solid is None else solid.difference(shape)
            continue
        fault = "crosses itself" if not shape.is_valid else "is not a hole inside the largest one"
        raise InputError(
            f"has a closed line through {at(loop.corners[0], metres)}, on the layer "
            f"{listing(dict.fromkeys(loop.layers))}, that {fault}. Keep only one section in the "
            f"drawing, with no frame. For each other line, {CHOOSE}"
        )
    for disc, layer in figure.bars.items():
        if not shapely.contains_xy(solid, disc.x, disc.y):
            raise InputError(
                f'has a bar at {at(disc, metres)}, on the layer "{layer}", that lies outside the '
                "concrete. Every closed line inside the largest is taken as a hole, even a "
                f"stirrup. For each line that is not a face, {CHOOSE}"
            )


def _check_names(figure: Figure, sealed: Collection[str]) -> None:
    """A stirrup or a frame is a closed line too, and only the name of its layer shows that."""
    for loop in (figure.outline, *figure.holes) if figure.holes else ():
        if all(_NOT_CONCRETE.search(layer) and layer not in sealed for layer in loop.layers):
            raise InputError(
                f'has a closed line on the layer "{loop.layers[0]}", whose name suggests that it '
                "is not a face of the concrete. List the layers to read, with or without it.",
                "section.layers",
            )
