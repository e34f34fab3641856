"""Corrosion-fatigue: pits turn into cracks, which grow until the section fails in bending.

A flaw deepens by corrosion or by fatigue, whichever is faster (Bastidas-Arteaga 2018, Eq. 13).
"""

import math
from bisect import bisect_left
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from chlorfem.arrays import Floats, Ints
from chlorfem.case import Case
from chlorfem.laws import fatigue as laws
from chlorfem.laws.corrosion import pit_loss
from chlorfem.laws.strength import strengths
from chlorfem.life.record import Life
from chlorfem.structure.built import Built, Wear
from chlorfem.structure.jit import entry, inner
from chlorfem.structure.section import Section
from chlorfem.structure.stresses import Shape

_STEPS = 2000  # from the first pit to failure
_RATIOS = np.append(np.geomspace(1e-5, 0.05, 150)[:-1], np.linspace(0.05, laws.SNAPS - 1e-4, 250))


class Failure(NamedTuple):
    """The life under one frequency, told for the bar with the deepest flaw. Infinity is never."""

    time: float
    bar: int  # among those of the section
    initiation: float
    transition: float  # from pit to crack
    times: Floats
    flaw: Floats  # its depth at `times`

    @property
    def stages(self) -> tuple[float, float, float]:
        """The times to initiation, as a pit and as a crack; NaN for a stage that does not end."""
        start, turn = min(self.initiation, self.time), min(self.transition, self.time)
        spans = (start, turn - start, self.time - turn)
        first, second, third = (each if each < math.inf else math.nan for each in spans)
        return first, second, third


@dataclass(frozen=True, eq=False)
class Loaded:
    """A sound section under traffic. Arrays run over its bars."""

    section: Section
    diameters: Floats
    twins: Ints  # places among the mesh's probes
    stress_ranges: Floats
    moment: float  # the greatest of a cycle

    def margin(self, flaws: Floats) -> float:
        """Capacity less the moment (Eq. 23), with a flaw of the shape of a pit in each bar."""
        sound = self.section
        bars = sound.shape.bars.copy()
        bars[2] *= 1 - pit_loss(flaws, self.diameters)
        worn = Section(sound.shape._replace(bars=bars), sound.laws, sound.force)
        return worn.ultimate() - self.moment

    def critical_size(self) -> float:
        """The flaw at which the section fails if every bar has it (Eq. 24); NaN if none does."""
        deepest = float(self.diameters.max())

        def margin(size: float) -> float:
            return self.margin(np.full(len(self.diameters), size))

        if margin(0.0) <= 0:
            return 0.0
        return float(brentq(margin, 0, deepest, xtol=1e-7)) if margin(deepest) < 0 else math.nan


def load(case: Case, life: Life) -> Loaded:
    assert case.fatigue is not None
    if case.fatigue.girder:
        section, diameters, twins = _girder(case, life)
    else:
        built = Built(case, life.model.mesh)
        section, diameters, twins = built.section(Wear()), built.diameters, built.fibres.twins
    least = case.fatigue.permanent_moment
    most = least + case.fatigue.cyclic_moment
    low, high = (
        np.fmax(section.cracked_strain(moment, section.shape.bars[:2]), 0.0)
        for moment in (least, most)
    )
    ranges = section.laws.steel_modulus * np.abs(high - low)
    return Loaded(section, diameters, twins, ranges, most)


def _girder(case: Case, life: Life) -> tuple[Section, Floats, Ints]:
    """The bars as one, of their whole area, which corrodes as the slab's worst steel does."""
    assert case.fatigue and case.fatigue.girder and life.corroded
    girder, diameter = case.fatigue.girder, case.corrosion.bar_diameter or 0.0
    corners = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) * [girder.width, girder.height] / 2
    level = life.model.mesh.cover + (diameter - girder.height) / 2
    bars = np.array([[0.0], [level], [girder.bars * np.pi * diameter**2 / 4]])
    shape = Shape(np.hstack([corners, np.roll(corners, -1, axis=0)]), bars, bars)
    materials = strengths(girder.concrete_strength, girder.steel_strength, girder.steel_modulus)
    worst = life.corroded.radius_loss[-1].argmax(keepdims=True)
    return Section(shape, materials), np.array([diameter]), worst


def failures(case: Case, life: Life, loaded: Loaded) -> list[Failure]:
    """One for each frequency of the case."""
    assert case.fatigue is not None
    pairs = zip(loaded.stress_ranges.tolist(), loaded.diameters.tolist(), strict=True)
    left = np.array([laws.cycles_left(_RATIOS * size, stress, size) for stress, size in pairs])
    return [_follow(life, loaded, np.log1p(left), each) for each in case.fatigue.frequency]


def _follow(life: Life, loaded: Loaded, log_left: Floats, frequency: float) -> Failure:
    corroded = life.corroded
    assert corroded and corroded.pitting
    started, end = corroded.started[loaded.twins], life.model.duration
    if loaded.margin(np.zeros(len(started))) <= 0:
        return Failure(0.0, 0, math.inf, math.inf, np.zeros(1), np.zeros(1))
    for _ in range(2):  # the second pass spends all its steps before the failure
        times = np.linspace(min(started.min(), end), end, _STEPS + 1)
        pits = corroded.pitting * corroded.radius_loss_at(times).T[loaded.twins]
        flaws = _grow(pits / loaded.diameters[:, None], log_left, frequency * (times[1] - times[0]))
        flaws *= loaded.diameters[:, None]
        failed = _first_failed(loaded, flaws)
        if failed > _STEPS:
            break
        end = float(times[min(failed + 2, _STEPS)])
    last = min(failed, _STEPS)
    bar = int((flaws[:, last] * (loaded.stress_ranges >= loaded.stress_ranges.max() / 2)).argmax())
    transition = _transition(times[: last + 1], flaws[bar, : last + 1], pits[bar, : last + 1])
    time = math.inf if failed > _STEPS else float(times[max(failed - 1, 0) : failed + 1].mean())
    kept = slice(max(failed, 1))
    return Failure(time, bar, float(started[bar]), transition, times[kept], flaws[bar, kept])


def _first_failed(loaded: Loaded, flaws: Floats) -> int:
    steps = range(flaws.shape[1])
    return bisect_left(steps, True, key=lambda step: loaded.margin(flaws[:, step]) <= 0)


def _transition(times: Floats, flaw: Floats, pit: Floats) -> float:
    """When fatigue last took the lead from corrosion. A bar that has snapped is past both."""
    growth, corrosion = np.diff(flaw), np.diff(pit)
    (moving,) = np.nonzero(growth > 1e-12)
    leads = growth[moving] > corrosion[moving] * (1 + 1e-6) + 1e-12
    if not len(moving) or not leads[-1]:
        return math.inf
    return float(times[moving[~leads][-1] + 1 if not leads.all() else moving[0]])


@inner
def _size(log_left: Floats, place: int, left: float) -> float:
    """The flaw with `left` cycles to go, which lies at or past the table's row before `place`."""
    wanted = math.log1p(left)
    while log_left[place] > wanted:
        place += 1
    share = (wanted - log_left[place - 1]) / (log_left[place] - log_left[place - 1])
    return float(_RATIOS[place - 1] + share * (_RATIOS[place] - _RATIOS[place - 1]))


@entry
def _grow(pits: Floats, log_left: Floats, cycles: float) -> Floats:
    """Flaws (bars, times) in diameters, with `cycles` in each step. One that snaps its bar is 1."""
    flaws = np.zeros_like(pits)
    for bar in range(len(pits)):
        flaw, table = pits[bar, 0], log_left[bar]
        for step in range(1, pits.shape[1]):
            grown = flaw + pits[bar, step] - pits[bar, step - 1]
            if cycles > 0 and flaw > _RATIOS[0] and table[0] < 500:  # or else it has no stress
                place = min(int(np.searchsorted(_RATIOS, flaw)), len(_RATIOS) - 1)
                share = (flaw - _RATIOS[place - 1]) / (_RATIOS[place] - _RATIOS[place - 1])
                left = math.expm1(table[place - 1] + share * (table[place] - table[place - 1]))
                grown = max(grown, 1.0 if left <= cycles else _size(table, place, left - cycles))
            flaws[bar, step] = flaw = min(grown, 1.0)
    return flaws
