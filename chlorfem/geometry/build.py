"""From a case to its checks, measures and mesh. A slab loads neither Gmsh nor Shapely."""

from chlorfem.case import Case
from chlorfem.case.schema.section import Imported, Slab
from chlorfem.geometry.mesh import Measures, Mesh
from chlorfem.geometry.meshing import slab
from chlorfem.geometry.sections.faces import FaceKinds


def check_geometry(case: Case, *, skin: float | None = None) -> tuple[str, ...]:
    """Raise `InputError` if the section, its bars or its repair cannot exist or be meshed.

    Otherwise give the warnings that its mesh will carry.
    """
    if isinstance(case.section, Slab):
        slab.check_slab(case.section, case.repair)
        return ()
    if isinstance(case.section, Imported):
        from chlorfem.geometry.imported.build import check_imported

        return check_imported(case, case.section, skin)
    from chlorfem.geometry.meshing import plane

    return plane.check_plane(case, case.section)


def build_mesh(
    case: Case, *, skin: float | None = None, face_kinds: FaceKinds | None = None
) -> Mesh:
    """Mesh the part of the section that symmetry leaves to be solved.

    `skin` is the thickness of the first cell under exposed faces, before refinement, for
    problems with a daily moisture wave. Faces with different values in `face_kinds` have
    different exposures, so no symmetry maps one onto the other.
    """
    if isinstance(case.section, Slab):
        return slab.slab_mesh(case, case.section, skin, face_kinds or {})
    if isinstance(case.section, Imported):
        from chlorfem.geometry.imported.build import imported_mesh

        return imported_mesh(case, case.section, skin)
    from chlorfem.geometry.meshing import plane

    return plane.plane_mesh(case, case.section, skin, face_kinds or {})


def measures(case: Case) -> Measures:
    """Areas, perimeters and cover, from the shapes themselves or from the user's mesh."""
    if isinstance(case.section, Slab):
        return slab.slab_measures(case.section, case.repair)
    if isinstance(case.section, Imported):
        from chlorfem.geometry.imported.build import imported_measures

        return imported_measures(case, case.section)
    from chlorfem.geometry.sections import areas

    return areas.plane_measures(case.section, case.repair)
