"""From a [section] that names a drawing to the polygon that it shows, with notes and warnings."""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from chlorfem import limits
from chlorfem.arrays import Floats
from chlorfem.case.drawing.curves import at, curves_of, disc_of, span_of
from chlorfem.case.drawing.entities import FILLS, Sheet, check_layer, read_sheet
from chlorfem.case.drawing.roles import LARGEST_BAR, Choices, Figure, figure_of
from chlorfem.case.length_unit import METRES, check_extent, likely_units
from chlorfem.case.schema.section import (
    Bar,
    Drawn,
    DrawnHole,
    Imported,
    Reading,
    check_plane_points,
)
from chlorfem.errors import InputError
from chlorfem.tables.columns import listing
from chlorfem.tables.text import read_bytes

_FAR = 100.0  # m: a section this far from the origin is in the coordinates of a site
_LARGE = 3.0  # m


class _Request(NamedTuple):
    file: Path
    unit: str | None
    layers: tuple[str, ...] | None
    sealed: tuple[str, ...]
    watch: tuple[str, ...] | None


def drawn_section(section: Imported) -> Drawn:
    _check_keys(section)
    assert isinstance(section.file, Path)
    given, name = section.model_fields_set, section.file.name
    stated_unit = section.unit if "unit" in given else None
    watch = section.watch if "watch" in given else None
    request = _Request(section.file, stated_unit, section.layers, section.sealed, watch)
    try:
        status = section.file.stat()
        sheet, unit, figure = _read(request, status.st_size, status.st_mtime_ns)
    except InputError as error:
        key = error.key.removeprefix("section.") or "file"
        raise InputError(f"{name} {error.problem}", key) from None
    low = figure.outline.corners.min(axis=0)
    origin = low if np.abs(low).max() > _FAR else np.zeros(2)
    if section.axisymmetric:  # x is the radius
        origin = origin * [0.0, 1.0]
    holes = _holes(figure, origin)
    faces = {*figure.outline.layers, *(face for hole in holes for face in hole.faces)}
    centres = _pairs(np.reshape([disc[:2] for disc in figure.bars], (-1, 2)) - origin)
    bars = [
        Bar.model_construct(x=x, y=y, diameter=disc.diameter)
        for (x, y), disc in zip(centres, figure.bars, strict=True)
    ]
    steel = {*_spelt(section.watch, figure.bars.values())} - faces
    sealed = _spelt(section.sealed, [*faces, *steel])
    drawn = Drawn.model_construct(
        shape="mesh",
        file=section.file,
        material=section.material,
        sealed=tuple(face for face in sealed if face not in steel),
        cover=section.cover,
        bars=(*section.bars, *bars),
        points=section.points,
        impermeable_bars=bool(section.impermeable_bars),
        outline=_pairs(figure.outline.corners - origin),
        faces=figure.outline.layers,
        holes=holes,
        axisymmetric=bool(section.axisymmetric),
    )
    notes = (*_notes(sheet, unit, figure, holes, origin),)
    warnings = tuple(f"{name} {each}" for each in _warnings(request, sheet, figure, unit))
    drawn._reading = Reading(section, notes, warnings)
    return drawn.with_points_among_bars()


def _check_keys(section: Imported) -> None:
    if section.materials:
        raise InputError(
            "needs a mesh, since a drawing can have only one concrete. Give section.material.",
            "materials",
        )
    check_plane_points(section.points, section.impermeable_bars)


@lru_cache(maxsize=4)
def _read(request: _Request, *stamp: int) -> tuple[Sheet, str, Figure]:
    sheet = read_sheet(read_bytes(request.file, limits.DRAWING_BYTES), request.layers)
    if not (span := span_of(sheet.items)):
        hidden = f" The layer {listing(sheet.hidden_layers)} is hidden." * bool(sheet.hidden_layers)
        raise InputError(f"shows no lines in its model space. Draw the section there.{hidden}")
    if (unit := request.unit or sheet.unit) is None:
        raise InputError(
            f"does not state a unit that chlorfem knows, and is {span:g} across. Give its unit, "
            f'as in unit = "{[*likely_units(span), "mm"][0]}".',
            "section.unit",
        )
    check_extent(span, unit, said=request.unit is not None)
    curves = curves_of(sheet.items, METRES[unit])
    layers = dict.fromkeys(curve.layer for curve in curves)
    watch = None if request.watch is None else _spelt(request.watch, layers)
    for layer in watch or ():
        check_layer(layer, layers, "section.watch")
    choices = Choices(_spelt(request.sealed, layers), watch, request.layers is not None)
    figure = figure_of(curves, choices, METRES[unit])
    if bare := [layer for layer in watch or () if layer not in figure.bars.values()]:
        raise InputError(
            f'has no circles to take as bars on the layer "{bare[0]}".', "section.watch"
        )
    return sheet, unit, figure


def _spelt(names: Iterable[str], layers: Iterable[str]) -> tuple[str, ...]:
    """Names as the drawing spells them, since capitals make no difference to a layer."""
    spellings = {layer.casefold(): layer for layer in layers}
    return tuple(spellings.get(name.casefold(), name) for name in names)


def _pairs(points: Floats) -> tuple[tuple[float, float], ...]:
    return tuple((x, y) for x, y in points.round(10).tolist())


def _holes(figure: Figure, origin: Floats) -> tuple[DrawnHole, ...]:
    """Where one layer holds every face, the holes are numbered so that a case can name them."""
    alike = len({layer for loop in (figure.outline, *figure.holes) for layer in loop.layers}) == 1
    return tuple(
        DrawnHole.model_construct(
            outline=_pairs(corners - origin),
            faces=(f"hole{number}",) * len(layers) if alike else layers,
        )
        for number, (corners, layers) in enumerate(figure.holes, 1)
    )


def _notes(
    sheet: Sheet, unit: str, figure: Figure, holes: tuple[DrawnHole, ...], origin: Floats
) -> Iterator[str]:
    yield f'It is read in "{unit}". Its outline has the faces {_once(figure.outline.layers)}.'
    if holes:
        yield f"Holes: {len(holes)}, with the faces {_once(f for h in holes for f in h.faces)}."
    if bars := figure.bars:
        sizes = ", ".join(f"{mm:g}" for mm in sorted({round(1e3 * d.diameter, 1) for d in bars}))
        yield f"Bars: {len(bars)}, of {sizes} mm, on the layer {_once(bars.values())}."
    if origin.any():
        yield f"Positions are measured from {at(origin, METRES[unit])} in the drawing."
    fills = sum(item.entity.dxftype() in FILLS for item in sheet.items)
    left = [
        f"{count} {kind}" for kind, count in {**sheet.annotation, "HATCH": fills}.items() if count
    ]
    if layers := (*sheet.other_layers, *sheet.hidden_layers):
        left.append(f"what is hidden or not chosen on the layer {_once(layers)}")
    if left:
        yield f"Left out: {', '.join(left)}."


def _warnings(request: _Request, sheet: Sheet, figure: Figure, unit: str) -> Iterator[str]:
    size = np.ptp(figure.outline.corners, axis=0).max()
    if sheet.unit not in (None, unit):
        yield (
            f'says that it is drawn in "{sheet.unit}", but is read in "{unit}", as section.unit '
            f"says. That makes it {size:.4g} m across."
        )
    elif not request.unit and unit != "mm" and size > _LARGE and size / METRES[unit] >= 100:
        yield (
            f'says that it is drawn in "{unit}", which makes it {size:.4g} m across. A drawing '
            "often keeps the unit of its template: set section.unit to confirm or correct it."
        )
    if sheet.hidden_layers and request.layers is None:
        yield (
            f"has hidden lines on the layer {listing(sheet.hidden_layers)}, which are left out. "
            "List the layers to read in section.layers."
        )
    for corners, layers in figure.holes:
        if np.ptp(corners, axis=0).max() <= LARGEST_BAR and not disc_of(corners):
            yield (
                f"has a closed line as small as a bar at {at(corners[0], METRES[unit])}, on the "
                f'layer "{layers[0]}". It is taken as a hole. Draw a bar as a circle.'
            )
            break
    if request.watch is None and len(set(figure.bars.values())) > 1:
        yield (
            f"has small circles on the layers {_once(figure.bars.values())}, and all are taken as "
            "bars. If some are holes, list the layers of the bars in section.watch."
        )


def _once(names: Iterable[str]) -> str:
    return listing(dict.fromkeys(names))
