"""The entities of a DXF file's model space, with blocks opened, and all that is left out."""

import io
import logging
import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from typing import Any, NamedTuple

import ezdxf
from ezdxf.document import Drawing
from ezdxf.entities import DXFTagStorage
from ezdxf.lldxf.tagger import binary_tags_loader
from ezdxf.tools.codepage import toencoding
from ezdxf.xclip import XClip

from chlorfem import limits
from chlorfem.errors import InputError, suggest
from chlorfem.tables.text import unicode_form

CHOOSE = "remove it, or list the layers of the section and its bars in section.layers."
_CURVES = ("LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "LWPOLYLINE", "POLYLINE")
FILLS = ("HATCH", "MPOLYGON")
_ANNOTATION = (
    *("TEXT", "MTEXT", "ATTRIB", "ATTDEF", "ACAD_TABLE", "TOLERANCE", "POINT", "XLINE", "RAY"),
    *("DIMENSION", "ARC_DIMENSION", "LARGE_RADIAL_DIMENSION", "LEADER", "MULTILEADER", "MLEADER"),
    *("VIEWPORT", "WIPEOUT", "IMAGE", "OLE2FRAME", "LIGHT"),
)
_UNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m"}  # by $INSUNITS
_CODE_PAGE = re.compile(rb"\$DWGCODEPAGE\s+3\s+(\S+)")
_DEEPEST = 20  # blocks within blocks

logging.getLogger("ezdxf").addHandler(logging.NullHandler())  # it reports every repeated handle


class Item(NamedTuple):
    entity: Any  # where it appears in the drawing
    layer: str


class Sheet(NamedTuple):
    items: tuple[Item, ...]  # curves and fills
    unit: str | None
    annotation: dict[str, int]  # how many of each kind were left out
    other_layers: tuple[str, ...]  # those that the case leaves out
    hidden_layers: tuple[str, ...]  # those with curves that are left out as they do not show


def read_sheet(raw: bytes, layers: Collection[str] | None) -> Sheet:
    """With no `layers`, everything that shows is read."""
    try:
        document, unit = _document(raw)
        walk = _Walk(document, layers)
        items = tuple(walk.items(document.modelspace(), "0", 0))
    except InputError:
        raise
    except Exception as error:  # ezdxf raises errors of many types on a damaged file
        cause = " ".join(str(error).split())[:200].rstrip(".") or "it is incomplete"
        raise InputError(f"cannot be read as DXF: {cause}. Save it again as DXF.") from None
    for name in layers or ():
        check_layer(name, walk.seen, "section.layers")
    return Sheet(items, unit, dict(walk.annotation), (*walk.others,), (*walk.hidden,))


def check_layer(name: str, known: Collection[str], key: str) -> None:
    if name.casefold() not in map(str.casefold, known):
        raise InputError(f'has nothing to read on a layer "{name}". {suggest(name, known)}', key)


def _document(raw: bytes) -> tuple[Drawing, str | None]:
    """The drawing, and its unit if it states one. Where it does not, ezdxf assumes metres."""
    if not raw.strip():
        raise InputError("is empty. Save it again as DXF.")
    if raw.startswith(b"AC10"):
        raise InputError("is a DWG drawing. Save it as DXF.")
    if raw.startswith(b"AutoCAD Binary DXF"):
        document, stated = Drawing.load(binary_tags_loader(raw)), b"$INSUNITS" in raw
    else:
        try:
            text = raw.decode(unicode_form(raw))
        except UnicodeDecodeError:
            page = _CODE_PAGE.search(raw)
            text = raw.decode(toencoding(page[1].decode() if page else ""), "replace")
        text = re.sub(r"[^\S\n]*(?:\n|\r(?![\r\n]))", "\n", text.lstrip("\ufeff").lstrip() + "\n")
        document, stated = Drawing.read(io.StringIO(text)), "$INSUNITS" in text
    return document, _UNITS.get(document.header.get("$INSUNITS")) if stated else None


class _Walk:
    def __init__(self, document: Drawing, layers: Collection[str] | None) -> None:
        self.annotation: Counter[str] = Counter()
        self.seen, self.others, self.hidden = (
            dict[str, None](),
            dict[str, None](),
            dict[str, None](),
        )
        self._chosen = None if layers is None else {name.casefold() for name in layers}
        table = {_name(layer.dxf.name): layer for layer in document.layers}
        self._spellings = {name.casefold(): name for name in table}
        self._frozen = {name for name, layer in table.items() if layer.is_frozen()}
        self._off = {name for name, layer in table.items() if layer.is_off()} | self._frozen
        self._count = 0

    def items(self, entities: Iterable[Any], inherited: str, depth: int) -> Iterator[Item]:
        """In a block, what is on the layer 0 takes the layer of the block's reference."""
        for entity in entities:
            self._count_one(depth)
            kind, layer = entity.dxftype(), self._layer(entity, inherited)
            invisible = not isinstance(entity, DXFTagStorage) and entity.dxf.get("invisible", 0)
            off = self._frozen if kind == "INSERT" else self._off
            if kind in _ANNOTATION:
                self.annotation[kind] += 1
            elif invisible or (self._chosen is None and layer in off):
                self.hidden[layer] = None
            elif kind == "INSERT" and _is_plain(entity):
                for copy in entity.multi_insert() if entity.mcount > 1 else [entity]:
                    self._count_one(depth)
                    yield from self.items(_opened(copy), layer, depth + 1)
            else:
                self.seen[layer] = None
                if self._chosen is None or layer.casefold() in self._chosen:
                    yield _readable(Item(entity, layer))
                else:
                    self.others[layer] = None

    def _layer(self, entity: Any, inherited: str) -> str:
        unknown = isinstance(entity, DXFTagStorage)
        written = entity.graphic_properties().get("layer", "0") if unknown else entity.dxf.layer
        name = _name(written)
        return inherited if name == "0" else self._spellings.setdefault(name.casefold(), name)

    def _count_one(self, depth: int) -> None:
        self._count += 1
        if depth > _DEEPEST:
            raise InputError("has blocks that are nested too deeply. Explode them.")
        if self._count > limits.DRAWING_ENTITIES:
            raise InputError(
                f"has more than the limit of {limits.DRAWING_ENTITIES:,} entities. Save the "
                "section alone in a new drawing."
            )


def _name(written: str) -> str:
    return str(ezdxf.decode_dxf_unicode(written)).strip() or "0"


def _is_plain(insert: Any) -> bool:
    block = insert.block()
    return block is not None and not block.block.is_xref and not XClip(insert).has_clipping_path


def _opened(insert: Any) -> Iterator[Any]:
    """What a block reference shows. What ezdxf cannot move is given as it is, to be refused."""

    def refuse(entity: Any, reason: str) -> None:
        if entity.dxftype() in (*_CURVES, *FILLS, "INSERT"):
            raise InputError(
                f'has a {entity.dxftype()} in the block "{insert.dxf.name}" that cannot be '
                "positioned. Explode the block."
            )

    known = (*_CURVES, *FILLS, "INSERT")
    yield from (entity for entity in insert.block() if entity.dxftype() not in known)
    moved = insert.virtual_entities(skipped_entity_callback=refuse)
    yield from (entity for entity in moved if entity.dxftype() in known)


def _readable(item: Item) -> Item:
    entity, kind = item.entity, item.entity.dxftype()
    if kind == "INSERT":
        raise InputError(
            f'has the block "{entity.dxf.name}" on the layer "{item.layer}", which is missing, '
            f"clipped or kept in another file. Bind and explode it, or else {CHOOSE}"
        )
    if kind == "POLYLINE" and not (entity.is_2d_polyline or entity.is_3d_polyline):
        kind = "POLYLINE mesh"
    if kind not in (*_CURVES, *FILLS):
        raise InputError(
            f'has a {kind} on the layer "{item.layer}", which cannot be read. If it is part of '
            f"the section, explode it into lines and arcs. If not, {CHOOSE}"
        )
    return item
