"""The shape that the name of an Abaqus element stands for, and the numbers of its faces."""

import re
from typing import NamedTuple

from chlorfem.geometry.imported.abaqus.keywords import Keyword

# Families whose names go on with the number of nodes, and the shape for each number.
_FAMILIES = {
    r"(?:T|RB)[23]D|R2D|(?:DC|DCC|AC)1D": {2: "line", 3: "line"},
    r"CPS|CPEG?|(?:DC|DCC|AC|COH|EMC)2D|(?:M|R|SFM)3D|STRI|D?S": {
        **dict.fromkeys((3, 6), "triangle"),
        **dict.fromkeys((4, 8, 9), "quad"),
    },
    r"(?:C|DC|DCC|AC|COH|EMC|EC|Q|F)3D|SC|CSS": {
        **dict.fromkeys((4, 10), "tetra"),
        **dict.fromkeys((6, 15), "wedge"),
        **dict.fromkeys((8, 20, 27), "hexahedron"),
        5: "pyramid",
    },
}
_BEAM = re.compile(r"(?:B|PIPE)[23]([123])[A-Z]*")
_RING = re.compile(r"(?:C|CG|DC|DCC|AC|COH)AX([3468])(?:[A-Z]\w*)?")  # axisymmetric solids
_RING_SHELL = re.compile(r"(?:D?S|MG?|SFMG?|R)AX([12])|(?:DCC|AC)AX2D?")
_NO_BODY = re.compile(r"MASS|ROTARYI|HEATCAP|SPRING|DASHPOT|CONN|JOINT|D?GAP|DCOUP")
# The corners of the faces S1, S2 and so on, counted from 0.
_FACES = {
    "line": ("0", "1"),
    "triangle": ("01", "12", "20"),
    "quad": ("01", "12", "23", "30"),
    "tetra": ("012", "031", "132", "230"),
    "pyramid": ("0123", "041", "142", "243", "340"),
    "wedge": ("012", "354", "0341", "1452", "2530"),
    "hexahedron": ("0123", "4765", "0451", "1562", "2673", "3740"),
}
# The same with their middle nodes, for the elements that are cut through those.
_CURVED_FACES = {
    ("triangle", 6): ("013", "124", "205"),
    ("quad", 8): ("014", "125", "236", "307"),
    ("quad", 9): ("014", "125", "236", "307"),
    ("tetra", 10): ("012456", "031784", "132895", "230976"),
}


class ElementType(NamedTuple):
    shape: str
    order: tuple[int, ...]  # the positions of its nodes in the file, corners first
    axisymmetric: bool = False

    @property
    def faces(self) -> list[list[int]]:
        faces = _CURVED_FACES.get((self.shape, len(self.order)), _FACES[self.shape])
        return [[int(digit) for digit in face] for face in faces]


def element_type(keyword: Keyword, by_meshio: bool) -> ElementType | None:
    """None for a spring, a mass or the like.

    meshio calls every quadrilateral CAX4P, and has its own order for a line of three nodes.
    """
    name = keyword.needed("TYPE").upper()
    if by_meshio and name in ("CAX4P", "B33H"):
        return (
            ElementType("quad", (0, 1, 2, 3)) if name == "CAX4P" else ElementType("line", (0, 1, 2))
        )
    if ring := _RING.fullmatch(name):
        count = int(ring[1])
        return ElementType("quad" if count % 3 else "triangle", tuple(range(count)), True)
    if line := _BEAM.fullmatch(name) or _RING_SHELL.fullmatch(name):
        name = "T3D3" if line[1] == "2" and name != "RAX2" else "T3D2"
    for family, shapes in _FAMILIES.items():
        found = re.fullmatch(rf"(?:{family})(\d+)(?:[A-Z]\w*)?", name.replace("STRI65", "STRI6"))
        if found and (shape := shapes.get(count := int(found[1]))):
            curved_line = (shape, count) == ("line", 3)
            return ElementType(shape, (0, 2, 1) if curved_line else tuple(range(count)))
    if _NO_BODY.match(name):
        return None
    raise keyword.place.fault(
        f'has elements of the type "{name}", whose shape chlorfem does not know. Change it to a '
        "plane, solid or diffusion type, such as CPS4, C3D8 or DC2D4, or remove those elements."
    )
