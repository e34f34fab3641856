"""What `mesh` gives: the mesh file, its picture and its sizes."""

from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from chlorfem import geometry
from chlorfem.case import Case
from chlorfem.geometry.mesh import Mesh
from chlorfem.report.body_size import size_notes
from chlorfem.report.bundle import Bundle
from chlorfem.report.case_section import case_section, title_of
from chlorfem.report.folder import Writer
from chlorfem.report.formats import Arrays, write_csv
from chlorfem.report.page import Figure, Page, Section, Table
from chlorfem.report.provenance import RESOLVED
from chlorfem.report.section import MM, bar_coordinates, mesh_variables, split_section
from chlorfem.report.text import listed, number
from chlorfem.transport.engine_choice import choose_engine

FILES = ("mesh.msh", "mesh.png", "bars.csv")


def mesh_bundle(case: Case, mesh: Mesh, warnings: tuple[str, ...]) -> Bundle:
    from chlorfem.report.drawing import draw_mesh

    whole = geometry.whole(mesh)
    spread = np.ptp(whole.points, axis=0)
    height = 2.0 if mesh.dimension == 1 else min(max(6.2 * spread[1] / spread[0] + 0.9, 2.6), 6.5)
    caption = "Regions, exposed faces and watched steel. A face with no colour is sealed."
    if mesh.dimension == 3:
        height, caption = 4.0, "The surface from two opposite sides. A grey face is sealed."
    picture = Figure(partial(draw_mesh, mesh=mesh), caption, height)
    axes = "xyz"[: mesh.dimension]
    bars: list[tuple[Any, ...]] = [
        (bar.name, *(MM * np.array([*bar.centre, bar.diameter]))) for bar in mesh.monitoring_points
    ]
    table = Table(
        ("Name", *(f"{name} (mm)" for name in (*axes, "Diameter"))),
        [(name, *(number(round(size, 3), 5) for size in sizes)) for name, *sizes in bars],
    )
    answer = (
        f"The section has {len(whole.points):,} nodes and {len(whole.cells):,} cells.",
        *size_notes(case),
        solved_part(mesh),
        f"Exposed: {listed(whole.faces)}. The least cover is {number(mesh.cover * MM)} mm.",
    )
    sections = [Section("Mesh", [picture]), Section("Watched steel", [table]), case_section(case)]
    figures = {
        "nodes": len(whole.points),
        "cells": len(whole.cells),
        "solved_nodes": len(mesh.points),
        "engine": choose_engine(mesh) if case.engine == "auto" else case.engine,
        "exposed_faces": whole.faces,
        "cover_mm": mesh.cover * MM,
    }
    coordinates, variables = mesh_variables(mesh, split_section(mesh))
    columns = ("bar", *(f"{name}_mm" for name in (*axes, "diameter")))
    writers: tuple[Writer, ...] = (
        partial(geometry.write_msh, mesh),
        partial(_write_picture, picture),
        partial(write_csv, columns=columns, rows=bars),
    )
    return Bundle(
        "mesh",
        Page(title_of(case), answer, warnings, sections),
        figures,
        Arrays(coordinates | bar_coordinates(mesh), variables),
        dict(zip(FILES, writers, strict=True)),
        {RESOLVED: case},
    )


def solved_part(mesh: Mesh) -> str:
    if len(mesh.images) == 1:
        return f"The whole section is solved, on {len(mesh.points):,} nodes."
    return f"By symmetry, 1/{len(mesh.images)} of it is solved, on {len(mesh.points):,} nodes."


def _write_picture(picture: Figure, path: Path) -> None:
    from chlorfem.report.style import png

    path.write_bytes(png(picture))
