"""All that `run` gives, put together."""

from chlorfem.case import Case
from chlorfem.constants import YEAR
from chlorfem.life.error_control import Accuracy
from chlorfem.life.record import SimulationRecord
from chlorfem.report.accuracy import accuracy_part
from chlorfem.report.bundle import Bundle
from chlorfem.report.formats import Arrays
from chlorfem.report.part import Part, joined
from chlorfem.report.provenance import RESOLVED
from chlorfem.report.run.arrays import life_arrays
from chlorfem.report.run.page import life_page
from chlorfem.report.run.tables import life_files
from chlorfem.report.run.verification import Verification


def life_bundle(
    case: Case,
    life: SimulationRecord,
    seconds: float,
    check: Verification | None,
    more: Part,
    accuracy: Accuracy | None = None,
) -> Bundle:
    """`more` is what the optional tables of the case add."""
    arrays = life_arrays(life)
    more = joined([more, accuracy_part(accuracy)]) if accuracy else more
    figures = {
        "life_years": case.life / YEAR,
        "initiation_years": None if life.initiation is None else life.initiation / YEAR,
        "initiation_bar": life.initiation_bar,
        "repair_years": [time / YEAR for time in life.repair_times],
        "repair_effective": [repair.effective for repair in life.repairs],
        **more.summary,
        "engine": life.engine,
        "solved_nodes": len(life.model.mesh.points),
        "steps": life.steps,
        "mass_balance_error": life.balance_error,
        "solve_seconds": seconds,
        "verify": check.summary if check else None,
    }
    page = life_page(case, life, arrays, check, more)
    files = {**life_files(life, arrays), **more.files}
    arrays = Arrays(
        {**arrays.coordinates, **more.coordinates},
        {**arrays.variables, **more.variables},
        arrays.attributes,
    )
    return Bundle("run", page, figures, arrays, files, {RESOLVED: case})
