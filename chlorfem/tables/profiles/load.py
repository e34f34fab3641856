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
from chlorfem.tables.profiles import headers
from chlorfem.tables.profiles.cores import Reading, cores_of
from chlorfem.tables.profiles.layout import blocks_of
from chlorfem.tables.profiles.profile import Profile, Profiles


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
    if depth_unit is not None and depth_unit not in headers.DEPTH_UNITS:
        raise InputError(suggest(depth_unit, headers.DEPTH_UNITS), "depth_unit")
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
    if others := [core.name for core, own in found if own not in (unit, "", unit.split(" ")[0])]:
        reading.notes.append(
            f"Only the values in {unit} are used. In another unit, and left out: {listing(others)}."
        )
    cores = [core for core, own in found if own in (unit, "", unit.split(" ")[0])]
    if len(cores) > limits.PROFILES:
        raise InputError(f"has {len(cores):,} profiles, and the limit is {limits.PROFILES:,}.")
    return Profiles(tuple(_named(cores)), unit, tuple(dict.fromkeys(reading.notes)))


def _cores(
    grids: list[Grid], reading: Reading, age: float | None, initial: float | None
) -> Iterator[tuple[Profile, str]]:
    sheets = [(grid.sheet, blocks) for grid in grids if (blocks := list(blocks_of(grid)))]
    for sheet, blocks in sheets:
        for block in blocks:
            own = next(iter(block.titles[-1:]), "") if len(blocks) > 1 else ""
            label = ", ".join(filter(None, (sheet * (len(sheets) > 1), own)))
            titles = block.titles if len(blocks) == 1 else block.titles or blocks[0].titles[:-1]
            titled = headers.age_in_titles(titles)
            for core, unit in cores_of(block, label, reading):
                if age and core.age and abs(core.age / age - 1) > 0.01:
                    reading.notes.append("The ages in the file are used, and not the one given.")
                if None not in (initial, core.initial) and initial != core.initial:
                    reading.notes.append("The file's initial chloride is used, not the one given.")
                known = (core.initial, initial, headers.initial_in_titles(titles))
                base = next((each for each in known if each is not None), None)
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
