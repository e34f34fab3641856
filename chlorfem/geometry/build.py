"""From a case to its checks, measures and mesh. A slab loads neither Gmsh nor Shapely."""

from chlorfem.case import Case
from chlorfem.case.schema.section import Imported, Slab
from chlorfem.geometry.mesh import Measures, Mesh
from chlorfem.geometry.meshing import slab
from chlorfem.geometry.sections.faces import FaceKinds


def check_geometry(case: Case, *, skin: float | None = None) -> tuple[str, ...]:
    """Check that the section, its bars and its repair can exist and can be meshed.

    Args:
        case: A case from `load_case`.
        skin: The thickness in m that the first cell under exposed faces needs, as in `build_mesh`.

    Returns:
        The warnings that the mesh will have.

    Raises:
        InputError: If the geometry is not valid, or its mesh would be too large.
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
    """Mesh the section of a case, or only the part of it that symmetry makes necessary.

    Args:
        case: A case from `load_case`.
        skin: The thickness in m of the first cell under exposed faces, before refinement. It is
            needed where the moisture has a daily cycle.
        face_kinds: A label for the exposure of each face, by name. No symmetry is used that maps a
            face onto one with another label.
    """
    if isinstance(case.section, Slab):
        return slab.slab_mesh(case, case.section, skin, face_kinds or {})
    if isinstance(case.section, Imported):
        from chlorfem.geometry.imported.build import imported_mesh

        return imported_mesh(case, case.section, skin)
    from chlorfem.geometry.meshing import plane

    return plane.plane_mesh(case, case.section, skin, face_kinds or {})


def measures(case: Case) -> Measures:
    """The area, exposed perimeter and cover of a case's section, and the size of its repair.

    They come from the exact shapes, or from the user's own mesh.
    """
    if isinstance(case.section, Slab):
        return slab.slab_measures(case.section, case.repair)
    if isinstance(case.section, Imported):
        from chlorfem.geometry.imported.build import imported_measures

        return imported_measures(case, case.section)
    from chlorfem.geometry.sections import areas

    return areas.plane_measures(case.section, case.repair)
