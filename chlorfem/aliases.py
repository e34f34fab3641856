"""Former paths and names, kept so that programs written against them still run.

Importing a former path gives the module that took its place, with its former names added. The
package itself never uses them.
"""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec
from operator import attrgetter
from types import ModuleType

_PREFIX = "chlorfem."

MOVED_MODULES = {
    "api.assessing": "api.assess",
    "api.checking": "api.check",
    "api.comparing": "api.compare",
    "api.diagnosis": "api.doctor",
    "api.fitting": "api.fit",
    "api.meshing": "api.mesh",
    "api.planning": "api.plan",
    "api.running": "api.run",
    "api.sampling": "api.sample",
    "api.starting": "api.new",
    "case.aftermath": "case.checks.propagation",
    "case.amount": "case.chloride_content",
    "case.assessable": "case.checks.assess",
    "case.assessment": "case.assess_inputs",
    "case.barrier": "case.schema.exposure.barrier",
    "case.bearing": "case.idle_keys",
    "case.bearing.assumptions": "case.idle_keys.assumptions",
    "case.bearing.dependence": "case.idle_keys.dependence",
    "case.bearing.of_exposure": "case.idle_keys.of_exposure",
    "case.bearing.of_materials": "case.idle_keys.of_materials",
    "case.bearing.of_member": "case.idle_keys.of_member",
    "case.bearing.written": "case.idle_keys.written",
    "case.capacity": "case.schema.capacity",
    "case.change": "case.schema.exposure.climate_change",
    "case.chloride": "case.schema.materials.chloride",
    "case.cores": "case.core_options",
    "case.corrosion": "case.schema.corrosion",
    "case.exposure": "case.schema.exposure",
    "case.extent": "case.length_unit",
    "case.fatigue": "case.schema.fatigue",
    "case.forms": "case.schema.unions",
    "case.impacts": "case.schema.impacts",
    "case.initial": "case.schema.initial",
    "case.material": "case.schema.materials",
    "case.messages": "case.error_messages",
    "case.mix": "case.schema.materials.mix",
    "case.moisture": "case.schema.materials.moisture",
    "case.observations": "case.schema.observations",
    "case.observed": "case.checks.observations",
    "case.own_law": "case.schema.materials.own_law",
    "case.practical": "case.checks.practice",
    "case.presets.concrete": "case.presets.mixes",
    "case.presets.following": "case.presets.derived_keys",
    "case.presets.rates": "case.presets.unit_rates",
    "case.presets.spread": "case.presets.distributions",
    "case.quantity": "case.numeric_keys",
    "case.repair": "case.schema.repair",
    "case.salt": "case.schema.exposure.chloride",
    "case.scatter": "case.schema.uncertain",
    "case.seasons": "case.schema.exposure.seasons",
    "case.section": "case.schema.section",
    "case.stages": "case.schema.assess",
    "case.table": "case.schema.table",
    "case.tree": "case.checks.decision_tree",
    "case.uncertain": "case.uncertain_keys",
    "case.variable": "case.random_variable",
    "case.weather": "case.schema.exposure.weather",
    "decision.assess": "decision.assessment",
    "decision.assess.conditional": "decision.assessment.conditional",
    "decision.assess.convolution": "decision.assessment.convolution",
    "decision.assess.damage": "decision.assessment.damage",
    "decision.assess.exposure": "decision.assessment.exposure",
    "decision.assess.histories": "decision.assessment.histories",
    "decision.assess.identity": "decision.assessment.reuse",
    "decision.assess.ledger": "decision.assessment.impact_sums",
    "decision.assess.lives": "decision.assessment.simulations",
    "decision.assess.monte_carlo": "decision.assessment.monte_carlo",
    "decision.assess.scores": "decision.assessment.normal_scores",
    "decision.assess.upkeep": "decision.assessment.maintenance",
    "decision.cover": "decision.least_cover",
    "decision.impacts": "decision.life_cycle",
    "decision.job": "decision.repair_quantities",
    "decision.request": "decision.plan_request",
    "decision.search": "decision.schedule_search",
    "exposure.cautions": "exposure.checks",
    "exposure.cycles": "exposure.cyclic_faces",
    "exposure.layered": "exposure.superposition",
    "exposure.series": "exposure.chloride_series",
    "exposure.weather.choice": "exposure.weather.column_choice",
    "exposure.weather.places": "exposure.weather.locations",
    "exposure.weather.samples": "exposure.weather.bundled",
    "exposure.weather.typical": "exposure.weather.typical_years",
    "exposure.weather.years": "exposure.weather.whole_years",
    "geometry.bars": "geometry.sections.bars",
    "geometry.cells": "geometry.meshing.cells",
    "geometry.cut": "geometry.sections.repair_cut",
    "geometry.faces": "geometry.sections.faces",
    "geometry.grading": "geometry.meshing.grading",
    "geometry.holes": "geometry.meshing.holes",
    "geometry.imported.contour": "geometry.imported.cover_points",
    "geometry.layers": "geometry.meshing.layers",
    "geometry.layout": "geometry.sections.layout",
    "geometry.lines": "geometry.meshing.constraints",
    "geometry.morph": "geometry.morphing.templates",
    "geometry.morph_guides": "geometry.morphing.guides",
    "geometry.morph_line": "geometry.morphing.slab",
    "geometry.morph_plane": "geometry.morphing.plane",
    "geometry.outline": "geometry.sections.outline",
    "geometry.places": "geometry.sections.cover_points",
    "geometry.plan": "geometry.meshing.size_field",
    "geometry.plane": "geometry.meshing.plane",
    "geometry.quantities": "geometry.sections.areas",
    "geometry.settling": "geometry.sections.cover_depth",
    "geometry.size": "geometry.meshing.node_count",
    "geometry.slab": "geometry.meshing.slab",
    "geometry.spots": "geometry.sections.steel",
    "geometry.stations": "geometry.meshing.surface_nodes",
    "geometry.steepness": "geometry.meshing.steepness",
    "geometry.symmetry": "geometry.sections.symmetry",
    "geometry.triangulate": "geometry.meshing.triangulate",
    "geometry.wedge": "geometry.meshing.wedge",
    "life.policy": "life.repair_policy",
    "life.rates": "life.corrosion_rates",
    "report.drawing": "report.figures.section",
    "report.folder": "report.files.folder",
    "report.formats": "report.files.formats",
    "report.html": "report.page.html",
    "report.provenance": "report.files.provenance",
    "report.sample.risk": "report.sample.probability",
    "report.section": "report.whole_section",
    "report.solid": "report.figures.solid",
    "report.style": "report.figures.style",
    "report.xdmf": "report.files.xdmf",
    "structure.built": "structure.as_built",
    "structure.measures": "structure.sample_outputs",
    "structure.states": "structure.limit_states",
    "transport.choice": "transport.engine_choice",
    "transport.convection": "transport.convection_zone",
    "transport.dolfinx.books": "transport.dolfinx.mass_balance",
    "transport.dolfinx.ranges": "transport.dolfinx.extended_laws",
    "transport.forcing": "transport.time_steps.forcing",
    "transport.local_error": "transport.time_steps.local_error",
    "transport.pace": "transport.time_steps.step_size",
    "transport.stepping": "transport.time_steps.bounds",
    "uncertainty.bands": "uncertainty.confidence_intervals",
    "uncertainty.calibration": "calibration",
    "uncertainty.calibration.ageing": "calibration.ageing",
    "uncertainty.calibration.erfc": "calibration.profile_fit",
    "uncertainty.calibration.evidence": "calibration.likelihood",
    "uncertainty.calibration.fragment": "calibration.fitted_case",
    "uncertainty.calibration.intervals": "calibration.fit_intervals",
    "uncertainty.calibration.outlook": "calibration.remaining_life",
    "uncertainty.calibration.places": "calibration.spatial_scatter",
    "uncertainty.calibration.posterior": "calibration.posterior",
    "uncertainty.calibration.prediction": "calibration.prediction",
    "uncertainty.calibration.prior": "calibration.prior",
    "uncertainty.calibration.surrogate": "calibration.surrogate",
    "uncertainty.calibration.survey": "calibration.core_fits",
    "uncertainty.calibration.walk": "calibration.mcmc",
    "uncertainty.checkpoint": "uncertainty.parallel.checkpoint",
    "uncertainty.cores": "uncertainty.parallel.processes",
    "uncertainty.lives": "uncertainty.samples",
    "uncertainty.ranks": "uncertainty.parallel.ranks",
    "uncertainty.risk": "uncertainty.corrosion_probability",
    "uncertainty.runner": "uncertainty.parallel.runner",
}

FORMER_NAMES = {
    "Account": "LifeCycleImpacts",
    "account_of": "life_cycle_impacts",
    "assess_risk": "corrosion_probability_of",
    "Band": "Estimate",
    "Books": "MassBalance",
    "CHANCES": "EXCEEDANCE_PROBABILITIES",
    "check_aftermath": "check_propagation",
    "choose_place": "choose_location",
    "Cored": "CoreData",
    "Cores": "Processes",
    "cover_places": "cover_locations",
    "failure_chance": "failure_probability",
    "fit_survey": "fit_cores",
    "fold_spots": "fold_locations",
    "Inspected": "InspectionData",
    "Job": "RepairQuantities",
    "job_of": "repair_quantities_of",
    "Ledger": "ImpactSum",
    "ledger": "impacts_by_work",
    "LEVEL": "THRESHOLD_RATIO",
    "levels_at": "threshold_ratios_at",
    "Life": "SimulationRecord",
    "live": "simulate_samples",
    "Lived": "Simulations",
    "Lives": "SampleSolver",
    "lives_differ": "samples_differ",
    "look_ahead": "remaining_life_of",
    "make_plan": "make_size_field",
    "Measured": "MeasurementData",
    "monte_carlo_lives": "monte_carlo_samples",
    "Onsets": "InitiationTimes",
    "Outlook": "RemainingLife",
    "Pace": "StepSizeRule",
    "pace_of": "step_size_rule",
    "Plan": "SizeField",
    "Risk": "CorrosionProbability",
    "risk_limit": "probability_limit",
    "share_one_life": "share_one_simulation",
    "Spot": "SteelLocation",
    "Standing": "MemberInitial",
    "stations": "surface_nodes",
    "Survey": "CoreFits",
    "uncrowded": "well_spaced",
    "usable_cores": "usable_processors",
    "USUAL_RISK": "USUAL_PROBABILITY",
    "Walk": "Sampler",
    "watch_bars": "bar_locations",
    "watch_places": "cover_points",
    "Watched": "MonitoringPoint",
    "WatchedPoint": "ListedPoint",
    "Wear": "Deterioration",
    "worth": "effective_share",
}

# Former modules whose names now stand in two: the second, and the names that it holds.
_SPLIT_MODULES = {
    "case.capacity": (
        "case.schema.reliability",
        ("Gain", "Maintenance", "Reliability", "directions_of"),
    ),
    "case.scatter": ("case.schema.chaos", ("Chaos",)),
    "geometry.size": ("geometry.meshing.steepness", ("sharpness",)),
}


def add_former_names(module_name: str) -> None:
    """Give each renamed function, class or constant of a module its former name too."""
    names = vars(sys.modules[module_name])
    for former, present in FORMER_NAMES.items():
        if present in names and former not in names:
            names[former] = names[present]
            if present in names.get("__all__", ()):
                names["__all__"].append(former)


def former_attribute(present: str) -> property:
    """For a class whose attribute was renamed: the value of `present`, under the former name."""
    return property(attrgetter(present))


class _FormerPaths:
    """Finds and loads a module by its former path."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name.startswith(_PREFIX) and name.removeprefix(_PREFIX) in MOVED_MODULES:
            return ModuleSpec(name, self)  # type: ignore[arg-type]  # importlib.abc loads slowly
        return None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, placeholder: ModuleType) -> None:
        former = placeholder.__name__.removeprefix(_PREFIX)
        module = import_module(_PREFIX + MOVED_MODULES[former])
        add_former_names(module.__name__)
        second, names = _SPLIT_MODULES.get(former, ("", ()))
        for name in names:
            setattr(module, name, getattr(import_module(_PREFIX + second), name))
        sys.modules[placeholder.__name__] = module  # what the import statement then returns


def install() -> None:
    """The finder comes first, or the modules of a moved package would be loaded twice."""
    sys.meta_path.insert(0, _FormerPaths())
