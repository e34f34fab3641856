"""From the keywords of an Abaqus input file to every instance in its place, with its groups."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from chlorfem.errors import InputError
from chlorfem.geometry.imported.abaqus.element_types import element_type
from chlorfem.geometry.imported.abaqus.groups import blocks_of
from chlorfem.geometry.imported.abaqus.keywords import Deck, Keyword
from chlorfem.geometry.imported.abaqus.numbering import (
    NONE,
    Assembled,
    Labels,
    element_rows,
    node_rows,
)
from chlorfem.geometry.imported.abaqus.placing import STILL, Move, instance_move, local_axes
from chlorfem.geometry.imported.abaqus.sets import Scope
from chlorfem.geometry.imported.contents import Contents
from chlorfem.tables.columns import listing

# Keywords that make or move nodes and elements by a rule.
_GENERATORS = (
    *("NGEN", "NFILL", "NCOPY", "NMAP", "ELGEN", "ELCOPY"),
    *("IMPORT", "SYMMETRICMODELGENERATION", "EXTERNALMESH", "MANIFEST"),
)


@dataclass
class _Model:
    parts: dict[str, list[Keyword]] = field(default_factory=dict)  # each starts with its *PART
    instances: list[list[Keyword]] = field(default_factory=list)  # and these with *INSTANCE
    rest: list[Keyword] = field(default_factory=list)


def read_abaqus(path: Path) -> Contents:
    deck = Deck(path)
    model = _divided(deck.keywords)
    headings = (text for each in model.rest if each.name == "HEADING" for _, text in each.data)
    reader = _Reader(any("written by meshio" in text for text in headings))
    assembly = Scope("", reader.whole)
    for name, keywords, move in _placed(model, reader.warnings):
        if name.upper() in assembly.instances:
            raise InputError(f'has two instances named "{name}". Give each its own name.')
        assembly.instances[name.upper()] = reader.fill(Scope(name, reader.whole), keywords, move)
    reader.fill(assembly, model.rest, STILL)
    return Contents(
        np.vstack([np.empty((0, 3)), *reader.whole.points]),
        tuple(blocks_of(assembly)),
        tuple(f"{path.name} {warning}" for warning in dict.fromkeys(reader.warnings)),
        companions=tuple(dict.fromkeys(deck.included)),
        axisymmetric=_is_axisymmetric(reader.whole),
    )


def _is_axisymmetric(whole: Assembled) -> bool:
    kinds = {kind.axisymmetric for kind, _ in whole.batches if kind.shape != "line"}
    if len(kinds) > 1:
        raise InputError(
            "has axisymmetric elements together with plane or solid ones. Give all the concrete "
            "one kind."
        )
    return any(kinds)


def _divided(keywords: list[Keyword]) -> _Model:
    model, opened = _Model(), list[Keyword]()
    current = model.rest
    for keyword in keywords:
        if keyword.name in _GENERATORS:
            raise keyword.place.fault(
                f"uses *{keyword.name}, which chlorfem does not read. Import the file in "
                "Abaqus/CAE and write it again, which lists every node and element."
            )
        if keyword.name in ("PART", "INSTANCE", "ASSEMBLY"):
            if current is not model.rest:
                break
            opened.append(keyword)
            if keyword.name == "INSTANCE":
                model.instances.append(current := [])
            elif keyword.name == "PART":
                name = keyword.needed("NAME")
                if model.parts.setdefault(name.upper(), current := []) is not current:
                    raise keyword.place.fault(f'defines the part "{name}" again. Rename one.')
        current.append(keyword)
        if opened and keyword.name == f"END{opened[-1].name}":
            opened.pop()
            current = model.rest
    if opened:
        name = opened[-1].name
        raise opened[-1].place.fault(
            f"has a *{name} with no *END {name}. The file may be incomplete: export it again."
        )
    return model


def _placed(model: _Model, warnings: list[str]) -> Iterator[tuple[str, list[Keyword], Move]]:
    """Each instance with its part's keywords. With no instances, each part stays where it is."""
    unused = dict(model.parts)
    for opening, *own in model.instances:
        part = opening.needed("PART")
        if part.upper() not in model.parts:
            raise opening.place.fault(f'names the part "{part}", which is not defined.')
        unused.pop(part.upper(), None)
        yield opening.needed("NAME"), [*model.parts[part.upper()], *own], instance_move(opening)
    names = [keywords[0].needed("NAME") for keywords in unused.values()]
    if not model.instances:
        yield from ((name, unused[name.upper()], STILL) for name in names)
    elif names:
        warnings.append(
            f"has no instance of the part {listing(names)}, so it is left out, as Abaqus leaves "
            "it out. If it is concrete, add an *INSTANCE of it."
        )


@dataclass
class _Reader:
    by_meshio: bool
    whole: Assembled = field(default_factory=Assembled)
    warnings: list[str] = field(default_factory=list)

    def fill(self, scope: Scope, keywords: list[Keyword], move: Move) -> Scope:
        self._nodes(scope, keywords, move)
        self._elements(scope, [each for each in keywords if each.name == "ELEMENT"])
        for keyword in keywords:
            if keyword.name in ("NSET", "ELSET"):
                scope.add_set(keyword)
        for keyword in keywords:
            elements, material = (keyword.parameters.get(key) for key in ("ELSET", "MATERIAL"))
            if keyword.name == "SOLIDSECTION" and elements and material:
                scope.add("MATERIAL", material, scope.sets.get(("ELSET", elements.upper()), NONE))
            elif keyword.name == "SURFACE" and not scope.add_surface(keyword):
                self.warnings.append(
                    f'has the surface "{keyword.needed("NAME")}", which is left out: only a list '
                    "of element faces or of nodes, or a union of such lists, is read."
                )
        if scope.undefined:
            self.warnings.append(
                f"lists nodes or elements that are not in the mesh, in {listing(scope.undefined)}. "
                "Check that no part of the file is missing."
            )
        return scope

    def _nodes(self, scope: Scope, keywords: list[Keyword], move: Move) -> None:
        first, axes = self.whole.nodes, STILL
        labels, points = [NONE], [np.empty((0, 3))]
        for keyword in keywords:
            if keyword.name in ("SYSTEM", "ENDPART"):
                axes = local_axes(keyword)
            elif keyword.name == "NODE":
                own, local = node_rows(keyword)
                labels.append(own)
                points.append(move.of(axes.of(local)))
                numbers = self.whole.add_nodes(points[-1])
                if name := keyword.parameters.get("NSET"):
                    scope.add("NSET", name, numbers)
        scope.labels["NSET"] = Labels(np.concatenate(labels), first)
        again, earlier, later = scope.labels["NSET"].repeats()
        at = np.vstack(points)
        if len(moved := again[(at[earlier - first] != at[later - first]).any(axis=1)]):
            raise _twice("node", moved[0], scope)

    def _elements(self, scope: Scope, keywords: list[Keyword]) -> None:
        first, labels = self.whole.starts[-1], [NONE]
        for keyword in keywords:
            kind, numbers = element_type(keyword, self.by_meshio), NONE
            if kind is None:
                self.warnings.append(
                    f"has {keyword.needed('TYPE')} elements, which hold no concrete "
                    "and are left out."
                )
            else:
                own, corners = element_rows(keyword, kind)
                nodes = scope.labels["NSET"].numbers(corners)
                if (nodes < 0).any():
                    raise keyword.place.fault(
                        f"starts elements on the node {corners[nodes < 0][0]}, which is not "
                        "defined. Add it, or export the file again."
                    )
                labels.append(own)
                numbers = self.whole.add_elements(kind, nodes)
            if name := keyword.parameters.get("ELSET"):
                scope.add("ELSET", name, numbers)
        scope.labels["ELSET"] = Labels(np.concatenate(labels), first)
        if len(again := scope.labels["ELSET"].repeats()[0]):
            raise _twice("element", again[0], scope)
        if scope.name:
            scope.add("INSTANCE", scope.name, np.arange(first, self.whole.starts[-1]))


def _twice(what: str, label: int, scope: Scope) -> InputError:
    where = f' in "{scope.name}"' * bool(scope.name)
    return InputError(
        f"defines {what} {label} twice{where}. Give each its own label, or put each mesh in its "
        "own *PART."
    )
