"""What `mesh` gives: the mesh file, its picture and its sizes."""

from functools import partial

import numpy as np

from chlorfem import geometry
from chlorfem.case import Case
from chlorfem.geometry.mesh import Mesh
from chlorfem.report.body_size import size_notes
from chlorfem.report.bundle import Bundle, bundle_of
from chlorfem.report.figures.style import Canvas, png
from chlorfem.report.page import Figure, Section, Table
from chlorfem.report.part import Part
from chlorfem.report.text import listed, number
from chlorfem.report.variables import MM
from chlorfem.report.whole_section import bar_coordinates, mesh_variables, split_section
from chlorfem.transport.setup import engine_of


def mesh_bundle(case: Case, mesh: Mesh, warnings: tuple[str, ...]) -> Bundle:
    parts = [_mesh_part(case, mesh), _bars_part(mesh), Part(warnings=warnings)]
    return bundle_of("mesh", case, parts, judged=False)


def _mesh_part(case: Case, mesh: Mesh) -> Part:
    whole = geometry.whole(mesh)
    spread = np.ptp(whole.points, axis=0)
    height = 2.0 if mesh.dimension == 1 else min(max(6.2 * spread[1] / spread[0] + 0.9, 2.6), 6.5)
    caption = "Regions, exposed faces and monitored steel. A face with no colour is sealed."
    if mesh.axisymmetric:
        caption += " The dash-dotted line is the axis."
    if mesh.dimension == 3:
        height, caption = 4.0, "The surface from two opposite sides. A grey face is sealed."
    draw = partial(_draw, mesh=mesh)
    return Part(
        answer=[
            f"The section has {len(whole.points):,} nodes and {len(whole.cells):,} cells.",
            *size_notes(case),
            symmetry_text(mesh),
            f"Exposed faces: {listed(whole.faces)}. The smallest cover is "
            f"{number(mesh.cover * MM)} mm.",
        ],
        sections=[Section("Mesh", [Figure(draw, caption, height)])],
        summary={
            "nodes": len(whole.points),
            "cells": len(whole.cells),
            "solved_nodes": len(mesh.points),
            "engine": engine_of(case, mesh) if case.engine == "auto" else case.engine,
            "exposed_faces": whole.faces,
            "cover_mm": mesh.cover * MM,
        },
        variables=mesh_variables(mesh, split_section(mesh)),
        files={
            "mesh.msh": partial(geometry.write_msh, mesh),
            "mesh.png": lambda path: path.write_bytes(png(draw, height)),
        },
    )


def _bars_part(mesh: Mesh) -> Part:
    bars = mesh.monitoring_points
    names, sizes = [bar.name for bar in bars], np.array([[*b.centre, b.diameter] for b in bars])
    columns = dict(zip((*"xyz"[: mesh.dimension], "Diameter"), MM * sizes.T, strict=True))
    rows = [
        [bar.name, *(number(round(c[n], 3), 5) for c in columns.values())]
        for n, bar in enumerate(bars)
    ]
    table = Table(("Name", *(f"{key} (mm)" for key in columns)), rows)
    return Part(
        sections=[Section("Bars and monitoring points", [table])],
        variables=bar_coordinates(mesh),
        tables={"bars.csv": {"bar": names} | {f"{k.lower()}_mm": c for k, c in columns.items()}},
    )


def symmetry_text(mesh: Mesh) -> str:
    nodes = f"is solved, on {len(mesh.points):,} nodes."
    turned = " It is axisymmetric, and x is the radius." * mesh.axisymmetric
    if len(mesh.images) == 1:
        return f"The whole section {nodes}{turned}"
    return f"By symmetry, 1/{len(mesh.images)} of it {nodes}{turned}"


def _draw(canvas: Canvas, mesh: Mesh) -> None:
    from chlorfem.report.figures import section, solid  # these load matplotlib

    (solid.draw_solid if mesh.dimension == 3 else section.draw_mesh)(canvas, mesh)
