"""From a laboratory's file to its cores."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from chlorfem import limits
from chlorfem.constants import DAY, YEAR
from chlorfem.errors import InputError, suggest
from chlorfem.tables.columns import listing
from chlorfem.tables.grid import Grid, read_grids
from chlorfem.tables.profiles import headers, titles
from chlorfem.tables.profiles.cores import Reading, cores_of, other_unit
from chlorfem.tables.profiles.layout import Block, blocks_of
from chlorfem.tables.profiles.profile import Profile, Profiles
from chlorfem.tables.profiles.units import DEPTH_UNITS, at_odds


def read_profiles(
    path: Path,
    *,
    age: float | None = None,
    initial: float | None = None,
    sheet: str | None = None,
    column: str | int | None = None,
    depth_unit: str | None = None,
    encoding: str | None = None,
) -> Profiles:
    """Every core of a CSV file or a workbook.

    `age`, in seconds, and `initial` serve the cores that have none in a column or in their name.
    They go before what title rows say.
    """
    if depth_unit is not None and depth_unit not in DEPTH_UNITS:
        raise InputError(suggest(depth_unit, DEPTH_UNITS), "depth_unit")
    grids = read_grids(path, limits.PROFILE_BYTES, sheet, encoding, percents=True)
    if sum(len(row) for grid in grids for row in grid.rows) > limits.PROFILE_CELLS:
        raise InputError(f"has over {limits.PROFILE_CELLS:,} cells. Keep only what is needed.")
    reading = Reading(column, depth_unit, [])
    found = list(_cores(grids, reading, age, initial))
    if not found:
        first = max(grids[0].rows[:20], key=headers.score)
        raise InputError(
            f"has no table of depths and chloride. It starts with {listing(first)}. Put numbers "
            'under names such as "Depth (mm)" and "Chloride (% concrete)".'
        )
    unit = next((unit for _, unit in found if unit), "")
    cores = _in_unit(found, unit, reading.notes)
    if len(cores) > limits.PROFILES:
        raise InputError(f"has {len(cores):,} profiles, and the limit is {limits.PROFILES:,}.")
    return Profiles(tuple(_named(cores)), unit, tuple(dict.fromkeys(reading.notes)))


def _in_unit(found: list[tuple[Profile, str]], unit: str, notes: list[str]) -> list[Profile]:
    """The cores whose own unit is `unit`, as far as it goes."""
    cores, vague, others = [], [], []
    for core, own in found:
        if set(own.split()) <= set(unit.split()) and ("free" in own) == ("free" in unit):
            cores.append(core)
            vague += [core.name] * (own != unit)
        else:
            others.append(core.name)
    if vague:
        notes.append(f"With no whole unit, and taken to be in {unit}: {listing(vague)}.")
    if others:
        notes.append(
            f"Only the values in {unit} are used. In another unit, and left out: {listing(others)}."
        )
    return cores


def _sheets(grids: list[Grid], reading: Reading) -> list[tuple[str, list[Block]]]:
    """Each sheet that has profiles, with its tables. One with no chloride may be a cover page."""
    sheets, errors = [], {}
    for grid in grids:
        blocks = blocks_of(grid)
        for block in blocks:
            try:
                block.chloride_places(reading.column, [])
            except InputError as error:
                errors[grid.sheet] = error
            else:
                errors.pop(grid.sheet, None)
                sheets.append((grid.sheet, blocks))
                break
    if errors and not sheets:
        raise next(iter(errors.values()))
    if errors:
        reading.notes.append(f"Sheets with no chloride values are left out: {listing(errors)}.")
    return sheets


def _cores(
    grids: list[Grid], reading: Reading, age: float | None, initial: float | None
) -> Iterator[tuple[Profile, str]]:
    sheets = _sheets(grids, reading)
    for sheet, blocks in sheets:
        for block in blocks:
            own = next(iter(block.titles[-1:]), "") if len(blocks) > 1 else ""
            label = ", ".join(filter(None, (sheet * (len(sheets) > 1), own)))
            above = block.titles if len(blocks) == 1 else block.titles or blocks[0].titles[:-1]
            titled, (stated, statement) = titles.age(above), titles.initial(above)
            for core, unit in cores_of(block, label, reading):
                if age and core.age and abs(core.age / age - 1) > 0.01:
                    reading.notes.append("The ages in the file are used, and not the one given.")
                if None not in (initial, core.initial) and initial != core.initial:
                    reading.notes.append("The file's initial chloride is used, not the one given.")
                base = initial if core.initial is None else core.initial
                if base is None and at_odds(statement, unit):
                    reading.notes.append(other_unit(statement, unit))
                elif base is None:
                    base = stated
                yield replace(core, age=core.age or age or titled, initial=base), unit


def _named(cores: list[Profile]) -> Iterator[Profile]:
    """Cores of one name are told apart by their ages, or else by a count."""
    ages = {(core.name, core.age) for core in cores}
    times = Counter(name for name, _ in ages)
    names = [
        ", ".join(filter(None, (core.name, _span(core.age) * (times[core.name] > 1)))) or "core"
        for core in cores
    ]
    totals, seen = Counter(names), Counter[str]()
    for core, name in zip(cores, names, strict=True):
        seen[name] += 1
        yield replace(core, name=f"{name} {seen[name]}" if totals[name] > 1 else name)


def _span(age: float | None) -> str:
    if age is None:
        return ""
    return f"{age / YEAR:.4g} years" if age > 2 * YEAR else f"{age / DAY:.4g} days"
