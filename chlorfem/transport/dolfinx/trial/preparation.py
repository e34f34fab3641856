"""What the user's terms and fields mean for a model: its starting states and its time steps."""

import math
from dataclasses import replace

import numpy as np
from ufl.corealg.traversal import traverse_unique_terminals

from chlorfem import limits
from chlorfem.arrays import Floats
from chlorfem.laws import basis
from chlorfem.physics import symbols as names
from chlorfem.physics.pointwise import UnknownSymbolError
from chlorfem.physics.symbols import Symbols
from chlorfem.physics.tracing import trace, with_safe_roots
from chlorfem.transport.dolfinx.assembly.terms import Terms
from chlorfem.transport.dolfinx.body import CHLORIDE
from chlorfem.transport.dolfinx.extended_laws import extended
from chlorfem.transport.dolfinx.trial import checks
from chlorfem.transport.dolfinx.trial.checks import Traced, TrialState
from chlorfem.transport.model import Model, Start

_POINTS = 96  # nodes at which the terms are tried
_MORE_CHLORIDE = (0.0, 1.0, 10.0)  # kg/m³ of pore water, over that of the start
_FIRST_REACH = 4e-3  # of the time in which a term would reach the steel, or double its unknown
# A step is short enough for a term that varies in time if a straight line through its ends misses
# the middle by at most this share of the term's variation, in the mean over these many instants.
_STRAIGHT, _INSTANTS, _PLACES = 0.01, 2048, 6
_GROWTH = 0.06  # a step is at most this share of the time since first exposure


def prepared(model: Model) -> Model:
    """`model` with its starts and steps, once its terms have passed their trial."""
    mesh, physics = model.mesh, model.physics
    traced = checks.trace_all(physics, model.concretes.values(), mesh.dimension, mesh.faces)
    start, free = _with_fields(model, model.start, "initial")
    renewed = model.renewed and _with_fields(model, model.renewed, "renewed")[0]
    first = longest = math.inf
    for each in traced:
        state = _trial_state(model, each, start, free)
        checks.check_values(each, state)
        first = min(first, _FIRST_REACH * _time_scale(each, state, mesh.cover))
        longest = min(longest, each.entry.given.longest_step or _step_for(each, state, model))
    steps = replace(physics, first_step=first, longest_step=longest)
    return replace(model, start=start, renewed=renewed, physics=steps)


def _with_fields(model: Model, start: Start, key: str) -> tuple[Start, Floats]:
    """`start` with its fields and total chloride, and about its C."""
    mesh, physics = model.mesh, model.physics
    zeros = np.zeros(len(mesh.points))
    terms = [
        Terms(extended(each), physics, Symbols(mesh.dimension, physics.unknowns))
        for each in model.concretes.values()
    ]
    values = {"temperature": start.temperature + zeros, "humidity": start.humidity + zeros}
    added = {name: _field_at_start(model, terms[0], name, key) for name in physics.fields}
    given = start.chloride
    totals, free = {}, zeros
    for each in terms:
        amount = zeros + given.value * each.concrete.scale(given.basis)
        amount = amount if start.profile is None else amount * start.profile
        water = each.concrete.moisture.water(start.humidity, start.temperature)
        free = amount if given.basis.counts == basis.IN_SOLUTION else amount / water
        is_total = given.basis.counts == basis.TOTAL
        state = {**values, **added, CHLORIDE: zeros if is_total else free}
        storage = each.whole(CHLORIDE, "storage", each.unknowns(solved=False))
        (held,) = TrialState(each.symbols, mesh.points.T, state, zeros).values(storage)
        held = np.nan_to_num(held)  # the trial names what is not finite in the concrete itself
        totals[each.concrete.name] = np.maximum(held, amount) if is_total else held
    return replace(start, added=added, total=totals), free


def _field_at_start(model: Model, terms: Terms, name: str, key: str) -> Floats:
    field, entry = model.physics.fields[name], model.physics.entry_of(name)
    key = "initial" if getattr(field, key) is None else key
    expression = trace(entry, f"{key} value", getattr(field, key), terms.unknowns(solved=False))
    points = model.mesh.points
    try:
        (values,) = TrialState(terms.symbols, points.T, {}, np.zeros(len(points))).values(
            expression
        )
    except UnknownSymbolError:
        values = None
    if values is None or terms.symbols.read_by([expression]):
        raise entry.error(f"may read nothing but u.x in its {key} value.")
    if not np.isfinite(values).all():
        place = points[np.isfinite(values).argmin()].round(4).tolist()
        raise entry.error(f"has no finite {key} value at x = {place}.")
    return values


def _trial_state(model: Model, traced: Traced, start: Start, free: Floats) -> TrialState:
    """The start at some nodes where the part applies, with more chloride and at later times."""
    mesh, name = model.mesh, traced.terms.concrete.name
    if traced.part == checks.SURFACE:
        nodes = np.unique(mesh.facets[np.isin(np.array(mesh.faces), traced.faces)[mesh.facet_face]])
    else:
        inside = np.array([each.material == name or each.replaced for each in mesh.regions])
        nodes = np.unique(mesh.cells[inside[mesh.cell_region]] if inside.any() else mesh.cells)
    nodes = nodes[np.linspace(0, len(nodes) - 1, _POINTS).astype(int)]
    every = {"temperature": start.temperature, "humidity": start.humidity, **start.added}
    values = {key: np.broadcast_to(each, free.shape)[nodes] for key, each in every.items()}
    values[CHLORIDE] = free[nodes] + np.resize(_MORE_CHLORIDE, _POINTS)
    times = np.random.default_rng(0).permutation(np.geomspace(1.0, model.duration, _POINTS))
    if traced.part == "storage":
        times[times.argmin()] = 0.0
    return TrialState(traced.terms.symbols, mesh.points[nodes].T, values, times)


def _time_scale(traced: Traced, state: TrialState, cover: float) -> float:
    """The shortest time in which a source or a flux changes its unknown much."""
    entry, part, expression, terms = traced[:4]
    if part not in ("source", "flux"):
        return math.inf
    rate = np.abs(state.slope(expression, entry.unknown)).max(axis=0)
    if part == "flux":
        rate = (
            rate / cover + np.abs(state.conductivity(expression, entry.unknown)).max(0) / cover**2
        )
    elif names.TAU in terms.symbols.read_by([expression]):
        return math.inf
    capacity = checks.capacity(terms, entry.unknown, state)
    known = (capacity > 0) & (rate > 0) & np.isfinite(rate)
    return float((capacity[known] / rate[known]).min(initial=math.inf))


def _step_for(traced: Traced, state: TrialState, model: Model) -> float:
    """The longest step that follows how the part varies in time."""
    symbols = state.symbols
    time = symbols[names.TIME]
    if time not in traverse_unique_terminals(traced.expression):
        return math.inf
    jitter, stretch = np.random.default_rng(0).random((2, _INSTANTS))
    stretch = np.tile(0.5 + stretch, _PLACES)  # or a step of whole periods would pass
    instants = np.tile((np.arange(_INSTANTS) + jitter) * model.duration / _INSTANTS, _PLACES)
    places = np.linspace(0, _POINTS - 1, _PLACES + 2)[1:-1].astype(int).repeat(_INSTANTS)
    values = {name: state.inputs[symbols[name]][places] for name in symbols.unknowns}
    values |= {name: values[name] + 0.1 for name in symbols.unknowns[2:]}  # so that none is zero
    varied = TrialState(symbols, state.inputs[symbols.x][:, places], values, instants)
    expression, sloping = with_safe_roots(traced.expression), varied.sloping()

    def at(times: Floats) -> Floats:
        found = varied.values(expression, {**sloping, time: times})
        return np.nan_to_num(found, posinf=0.0, neginf=0.0).reshape(-1, _INSTANTS)

    middle = at(instants)
    variation = np.abs(middle - middle.mean(axis=1, keepdims=True)).mean()
    allowed = _STRAIGHT * variation + 1e-12 * np.abs(middle).mean()
    longest = step = model.duration / 32
    while step * limits.STEPS > model.duration * model.refinement:
        half = stretch * np.minimum(step, _GROWTH * instants) / 2
        if np.abs((at(instants - half) + at(instants + half)) / 2 - middle).mean() <= allowed:
            return math.inf if step == longest else step
        step /= math.sqrt(2)
    raise traced.entry.error(
        f"has a {traced.part} that varies too fast in time for the limit of {limits.STEPS:,} "
        "steps. Give its mean over time, or shorten the analysis period."
    )
