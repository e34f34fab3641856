"""The roles that a case gives to the groups of a mesh: materials, repairs and faces."""

import re
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from chlorfem.arrays import Ints
from chlorfem.case import Case
from chlorfem.case.schema.section import Imported
from chlorfem.errors import InputError
from chlorfem.geometry.imported.body import Body, Group
from chlorfem.geometry.mesh import Region
from chlorfem.geometry.simplices import distinct_rows
from chlorfem.tables.columns import listing

UNNAMED = "unnamed"  # the cells, or the part of the surface, that no group has
_REVERSED = re.compile(r"G_\dD_-\d+")  # Gmsh's name in MED for what runs against its group
_NOWHERE = np.empty(0, np.int64)


class Faces(NamedTuple):
    names: tuple[str, ...]  # the exposed faces that keep some facets
    of_rim: Ints  # for each facet of the rim, its index in `names`, or -1 if it is sealed


def find(body: Body, name: str, key: str, kind: str = "group") -> Group:
    """The one region, face or group of any kind that has this name, or else this number."""
    groups = _of_kind(body, kind)
    unlisted = [group for group in body.groups if not group.listed and _is_a(group, kind)]
    found = (
        [group for group in groups if group.name == name]
        or [group for group in groups + unlisted if group.number and str(group.number) == name]
        or [group for group in unlisted if group.name == name]
        or [group for group in groups if group.number > 0 and f"-{group.number}" == name]
        or [group for group in groups if group.name.casefold() == name.casefold()]
    )
    if len(found) == 2 and found[0].dimension < 0 and found[0].name == found[1].name:
        found = _either(found[0], found[1], kind)
    if len(found) == 1:
        return found[0]
    fault = f"is not a {kind} of {body.file}"
    if found:
        fault = f"stands for {len(found)} groups of {body.file}; give each its own name and number"
    elif kind == "face" and _is_axis(body, name):
        fault = f"lies on the axis of {body.file}, so it is not a face"
    elif kind == "face" and any(g.name == name for g in _of_kind(body, "interface")):
        fault = f"lies inside the concrete of {body.file}, so it is not a face"
    raise InputError(f'"{name}" {fault}. {inventory(body)}', key)


def _is_axis(body: Body, name: str) -> bool:
    """Whether the name stands for a group on the axis, and for no face."""
    named = [g for g in body.groups if name.casefold() in (g.name.casefold(), str(g.number))]
    return any(group.on_axis for group in named) and not any(len(g.facets) for g in named)


def _either(nodes: Group, elements: Group, kind: str) -> list[Group]:
    """Abaqus and Salome give one name to some nodes and to the elements on them or beside them."""
    if kind == "face":
        return [elements] if np.isin(elements.facets, nodes.facets).all() else [nodes, elements]
    own, theirs = (np.unique(group.elements.indices) for group in (nodes, elements))
    if not np.isin(own, theirs).all():
        return [nodes, elements]
    return [elements if len(own) == len(theirs) else nodes]


def _is_a(group: Group, kind: str) -> bool:
    return kind == "group" or bool(len(group.facets if kind == "face" else group.cells))


def inventory(body: Body) -> str:
    """A sentence that lists the groups found, with their numbers."""
    if not body.groups:
        return "The mesh has no physical groups."
    regions, faces = _of_kind(body, "region"), _of_kind(body, "face")
    known = [group for group in body.groups if group.listed or group.dimension < 0]
    others = [group for group in known if group not in regions + faces]
    lists = [
        f"{title} " + ", ".join(map(_label, groups[:30])) + " and more" * (len(groups) > 30)
        for title, groups in (("regions", regions), ("faces", faces), ("other groups", others))
        if groups
    ]
    return f"The mesh has {'; '.join(lists)}."


def _label(group: Group) -> str:
    numbered = group.number and group.name != str(group.number)
    return listing([group.name]) + (f" ({group.number})" if numbered else "")


def _of_kind(body: Body, kind: str) -> list[Group]:
    """Groups of one kind, with an unnamed one for what the regions or the faces leave."""
    listed = [group for group in body.groups if group.listed]
    if kind == "group":
        return listed
    if kind == "interface":
        return [g for g in listed if g.dimension == body.dimension - 1 and not len(g.facets)]
    is_face = kind == "face"
    groups = [group for group in listed if _is_a(group, kind)]
    rest = np.ones(len(body.rim.nodes if is_face else body.cells), bool)
    for group in groups:
        rest[group.facets if is_face else group.cells] = False
    if rest.any():
        cells, facets = (_NOWHERE, np.flatnonzero(rest))[:: 1 if is_face else -1]
        groups.append(Group(UNNAMED, 0, body.dimension - is_face, None, cells, facets))
    return groups


def regions_of(body: Body, case: Case, section: Imported) -> tuple[tuple[Region, ...], Ints]:
    """A region for each pairing of a material with being kept or replaced, and each cell's."""
    names = list(dict.fromkeys([section.material, *section.materials.values()]))
    material, owner = np.zeros(len(body.cells), int), np.full(len(body.cells), -1)
    for index, (name, concrete) in enumerate(section.materials.items()):
        cells = find(body, name, f"section.materials.{name}", "region").cells
        clash = cells[(owner[cells] >= 0) & (material[cells] != names.index(concrete))]
        if len(clash):
            raise InputError(
                f'"{name}" shares cells with "{list(section.materials)[owner[clash[0]]]}", which '
                f"has another material. Give each cell one material. {inventory(body)}",
                f"section.materials.{name}",
            )
        material[cells], owner[cells] = names.index(concrete), index
    if (owner < 0).any() and "material" not in section.model_fields_set:
        left = [group.name for group in _of_kind(body, "region") if (owner[group.cells] < 0).any()]
        raise InputError(
            f"gives no material to {listing(left)}. Add it, or set section.material for all the "
            f"rest. {inventory(body)}",
            "section.materials",
        )
    given = [*section.materials, *((case.repair and case.repair.regions) or ())]
    replaced = _replaced(body, case)
    _check_reversed(
        body, "region", [find(body, n, "", "region") for n in given], "section.materials"
    )
    first, which = distinct_rows(np.column_stack([replaced, material]))
    regions = []
    for cell in first:
        role, concrete = ("kept", "repaired")[replaced[cell]], names[material[cell]]
        title = role if len(names) == 1 else concrete + ", repaired" * int(replaced[cell])
        regions.append(Region(title, concrete, bool(replaced[cell])))
    return tuple(regions), which


def _replaced(body: Body, case: Case) -> Ints:
    replaced = np.zeros(len(body.cells), int)
    if case.repair is None:
        return replaced
    if case.repair.regions is None:
        raise InputError(
            "is missing. On your own mesh a repair replaces whole regions: list them in place of "
            f"a depth or an outline. {inventory(body)}",
            "repair.regions",
        )
    for name in case.repair.regions:
        replaced[find(body, name, "repair.regions", "region").cells] = 1
    if replaced.all():
        raise InputError("covers the whole mesh. Leave some of the old concrete.", "repair.regions")
    return replaced


def face_names(body: Body) -> tuple[str, ...]:
    return tuple(dict.fromkeys(group.name for group in _of_kind(body, "face")))


def faces_of(body: Body, section: Imported, own: Collection[str]) -> Faces:
    """Where groups overlap, one that is sealed or has its `own` exposure wins, else the smaller.

    A face in `section.watch` is the surface of steel, and so is sealed.
    """
    listed = (name for name in section.sealed if not _is_axis(body, name))
    sealed = [(name, find(body, name, "section.sealed", "face")) for name in listed]
    sealed += [(name, find(body, name, "section.watch")) for name in section.watch]
    special = [(name, find(body, name, f"exposure.faces.{name}", "face")) for name in own]
    _check_apart(body, sealed, special)
    _check_reversed(body, "face", [group for _, group in sealed + special], "section.sealed")
    names = list(dict.fromkeys([*face_names(body), *own]))
    of_rim = np.full(len(body.rim.nodes), -1)
    by_size = sorted(_of_kind(body, "face"), key=lambda group: -len(group.facets))
    for name, group in [*((group.name, group) for group in by_size), *special]:
        of_rim[group.facets] = names.index(name)
    for _, group in sealed:
        of_rim[group.facets] = -1
    kept = np.unique(of_rim[of_rim >= 0])
    if not len(kept):
        raise InputError(
            f"leaves no face exposed, so no chloride can enter. {inventory(body)}",
            "section.sealed" if section.sealed else "section.watch",
        )
    of_rim = np.where(of_rim < 0, -1, np.searchsorted(kept, of_rim))
    return Faces(tuple(names[index] for index in kept), of_rim)


def _check_apart(
    body: Body, sealed: Sequence[tuple[str, Group]], special: Sequence[tuple[str, Group]]
) -> None:
    for index, (name, group) in enumerate(special):
        for rivals, role in ((sealed, "is sealed"), (special[:index], "has its own exposure too")):
            for other, rival in rivals:
                if np.isin(group.facets, rival.facets).any():
                    overlap = f'shares part of the surface with "{other}", which ' * (other != name)
                    raise InputError(
                        f'"{name}" {overlap}{role}. Give each part of the surface one role. '
                        + inventory(body),
                        f"exposure.faces.{name}",
                    )


def _check_reversed(body: Body, kind: str, given: Sequence[Group], key: str) -> None:
    """Gmsh's MED does not say which named group a reversed entity is in, so the case must."""
    for group in _of_kind(body, kind) if given else ():
        if _REVERSED.fullmatch(group.name) and group not in given:
            raise InputError(
                f'does not name "{group.name}". That is what Gmsh calls the part of a {kind} that '
                f"has a minus sign in its physical group, and {body.file} does not say which "
                f"{kind}. Give it its role too, or remove the sign and save the mesh again.",
                key,
            )


def assumptions(body: Body, case: Case, section: Imported, faces: Faces) -> Iterator[str]:
    """What was taken for granted where the mesh or the case says nothing."""
    guessed = UNNAMED in faces.names and UNNAMED not in case.exposure.faces
    if not body.groups:
        yield (
            f'{body.file} has no physical groups, so it is all one material, "{section.material}", '
            "and is exposed all round, holes included."
        )
    elif guessed and all(group.name != UNNAMED for group in body.groups):
        share = body.rim_sizes[faces.of_rim == faces.names.index(UNNAMED)].sum()
        yield (
            f"{share / body.rim_sizes.sum():.0%} of the surface of {body.file} is in no physical "
            f'group, and is taken as exposed. If it is not, add "{UNNAMED}" to section.sealed.'
        )
    yield from _opposite_numbers(body, case, section)
    regions = [group.name for group in _of_kind(body, "region")]
    divided = any(len(group.cells) < len(body.cells) for group in _of_kind(body, "region"))
    if divided and not section.materials and case.repair is None:
        yield (
            f'The regions {listing(regions)} of {body.file} are all "{section.material}". '
            "If they differ, give their materials in section.materials."
        )
        return
    for name in regions:
        if name in case.materials and name != section.material and name not in section.materials:
            yield (
                f'The region "{name}" is not made of the material of that name unless '
                "section.materials says so."
            )


def _opposite_numbers(body: Body, case: Case, section: Imported) -> Iterator[str]:
    given = {*section.sealed, *section.watch, *section.materials, *case.exposure.faces}
    given |= {*((case.repair and case.repair.regions) or ())}
    numbers = {(group.dimension, group.number) for group in _of_kind(body, "group")}
    for dimension, number in sorted(numbers):
        if (dimension, -number) in numbers and str(number) in given and str(-number) not in given:
            yield (
                f"{body.file} has the groups {number} and {-number}, and the case names only "
                f"{number}. If the sign only marks a direction, as in Gmsh, name both."
            )
