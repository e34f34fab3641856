"""The parts of the results of `run`."""

from dataclasses import replace

from chlorfem.case import Case
from chlorfem.life.error_control import Accuracy
from chlorfem.life.record import SimulationRecord
from chlorfem.report.accuracy import accuracy_part, error_text
from chlorfem.report.bundle import Bundle, bundle_of
from chlorfem.report.mesh import symmetry_text
from chlorfem.report.page import Section, Table, Words
from chlorfem.report.part import Part, joined
from chlorfem.report.run.answer import NO_MARGIN, answer_part
from chlorfem.report.run.fields import fields_part
from chlorfem.report.run.profiles import profiles_part
from chlorfem.report.run.script import Script, so_far
from chlorfem.report.run.steel import steel_part
from chlorfem.report.run.verification import Verification
from chlorfem.report.structure.capacity import capacity_part
from chlorfem.report.structure.corrosion import corrosion_part
from chlorfem.report.structure.fatigue import fatigue_part
from chlorfem.report.text import number
from chlorfem.report.variables import MM


def run_bundle(
    script: Script, seconds: float, accuracy: Accuracy, structure: Part, check: Verification | None
) -> Bundle:
    case = script.cases[0]
    record = replace(so_far(case, script.record)[1], warnings=script.warnings())
    parts = [
        answer_part(case, record),
        script.part(),
        steel_part(record),
        structure,
        profiles_part(record),
        fields_part(record, chosen=case.output is not None),
        accuracy_part(accuracy),
        _checks_part(record, accuracy, seconds),
        Part([NO_MARGIN]),
        check.part() if check else Part(summary={"verify": None}),
    ]
    return bundle_of("run", case, parts, reads_as="run", variants=script.variants)


def structure_part(case: Case, record: SimulationRecord) -> Part:
    """What the optional tables of the case add: corrosion propagation, capacity and fatigue."""
    asked = (
        (record.corroded, corrosion_part),
        (case.capacity, capacity_part),
        (case.fatigue, fatigue_part),
    )
    return joined(part(case, record) for given, part in asked if given)


def _checks_part(record: SimulationRecord, accuracy: Accuracy, seconds: float) -> Part:
    mesh = record.model.mesh
    lowest = min(float(each.fields.free.min()) for each in record.snapshots)
    rows = [
        ("Engine", record.engine),
        ("Estimated numerical error", error_text(accuracy.error)),
        ("Refinement", f"{record.model.refinement:g}"),
        ("Mesh", symmetry_text(mesh).replace(" of it ", " of the section ")),
        ("Smallest cover", f"{number(mesh.cover * MM)} mm"),
        ("Time steps", f"{record.steps:,}"),
        ("Relative error in the chloride mass balance", f"{record.balance_error:.1e}"),
        ("Lowest free chloride in the saved fields", f"{number(lowest)} kg/m³"),
    ]
    meaning = Words(
        "The numerical error is the error that the mesh and the time steps cause in the times of "
        "events, such as corrosion initiation. If there is no event, it is the error in the "
        "highest chloride at the steel. It does not include the uncertainty of the inputs."
    )
    table = Table(("Check", "Result"), rows)
    return Part(
        sections=[Section("Numerical checks", [table, meaning], appendix=True)],
        summary={
            "engine": record.engine,
            "solved_nodes": len(mesh.points),
            "steps": record.steps,
            "mass_balance_error": record.balance_error,
            "solve_seconds": seconds,
        },
    )
