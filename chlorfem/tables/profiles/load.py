"""From a laboratory's file to its cores."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import compress
from pathlib import Path

from chlorfem import limits
from chlorfem.constants import DAY, YEAR
from chlorfem.errors import InputError, suggest
from chlorfem.tables.columns import listing
from chlorfem.tables.durations import UNITS, time_unit
from chlorfem.tables.grid import Grid, read_grids, reporting
from chlorfem.tables.profiles import titles
from chlorfem.tables.profiles.choices import LEFT_OUT, OPTIONS, Given, Reading, named_columns
from chlorfem.tables.profiles.cores import Found, cores_of, other_unit
from chlorfem.tables.profiles.layout import Block, blocks_of
from chlorfem.tables.profiles.profile import Profile, Profiles
from chlorfem.tables.profiles.rows import is_data
from chlorfem.tables.profiles.units import DEPTH_UNITS, at_odds


def read_profiles(
    path: Path,
    *,
    age: float | None = None,
    initial: float | None = None,
    sheet: str | None = None,
    column: Given = None,
    depth_unit: str | None = None,
    encoding: str | None = None,
    depth_column: Given = None,
    core_column: Given = None,
    age_column: Given = None,
    initial_column: Given = None,
    unit_column: Given = None,
    age_unit: str | None = None,
) -> Profiles:
    """Read the chloride profile of every core in a CSV file or an xlsx workbook.

    Columns are found from their headers unless they are given. Give a column by its name, or by its
    number from 1.

    Args:
        path: The file.
        age: The exposure time in s, for cores that have none in a column or in their name. It takes
            precedence over the title rows.
        initial: The initial chloride content in the unit of the file, for cores that have none in
            the table. It takes precedence over the title rows.
        sheet: The name of the only sheet to read.
        column: The column of the chloride content, or one for each core.
        depth_unit: `"mm"`, `"cm"`, `"m"` or `"in"`, if the file does not state it.
        encoding: The encoding of a text file. By default it is detected.
        depth_column: The column of the depths, or those of the top and bottom of each slice.
        core_column: The column or columns that name the cores.
        age_column: The column of the exposure times.
        initial_column: The column of the initial chloride content.
        unit_column: The column that holds the units of another column.
        age_unit: `"year"`, `"month"`, `"week"` or `"day"`, if the file does not state it.
    """
    if depth_unit is not None and depth_unit not in DEPTH_UNITS:
        raise InputError(suggest(depth_unit, DEPTH_UNITS), "depth_unit")
    if age_unit is not None and time_unit(age_unit) is None:
        raise InputError(suggest(age_unit, UNITS), "age_unit")
    given = (depth_column, column, core_column, age_column, initial_column, unit_column)
    named = named_columns(dict(zip(OPTIONS, given, strict=True)))
    grids = read_grids(path, limits.PROFILE_BYTES, sheet, encoding, percents=True)
    if sum(len(row) for grid in grids for row in grid.rows) > limits.PROFILE_CELLS:
        raise InputError(f"has over {limits.PROFILE_CELLS:,} cells. Keep only what is needed.")
    reading = Reading(named, depth_unit, time_unit(age_unit or ""), age)
    with reporting(grids, reading.notes):
        found = list(_cores(grids, reading, age, initial))
        if not found:
            rows = grids[0].rows[:20]
            first = listing(max(rows, key=lambda r: (reading.score(r), not is_data(r), len(r))))
            raise InputError(
                f"has no table of depths and chloride. It starts with {first}. Name the column of "
                'the depths, or put numbers under names such as "Depth (mm)" and "Chloride (%)".',
                "depth_column",
            )
    unit = next((each.unit for each in found if each.unit), "")
    cores = _in_unit(found, unit, reading)
    if len(cores) > limits.PROFILES:
        raise InputError(f"has {len(cores):,} profiles, and the limit is {limits.PROFILES:,}.")
    columns = {role: reading.used[role] for role in OPTIONS if reading.used.get(role)}
    return Profiles(tuple(_named(cores)), unit, tuple(dict.fromkeys(reading.notes)), columns)


def _in_unit(found: list[Found], unit: str, reading: Reading) -> list[Profile]:
    """The cores whose own unit is `unit`, as far as it goes."""
    same = [
        set(e.unit.split()) <= set(unit.split()) and ("free" in e.unit) == ("free" in unit)
        for e in found
    ]
    kept = list(compress(found, same))
    reading.use("chloride", *(each.column for each in kept))
    if vague := [each.core.name for each in kept if each.unit != unit]:
        reading.notes.append(
            f"These cores have no complete unit, and are taken to be in {unit}: {listing(vague)}."
        )
    if others := [each for each, used in zip(found, same, strict=True) if not used]:
        lost = {each.origin for each in others} - {each.origin for each in kept}
        reading.notes.append(
            f"Only the values in {unit} are used. These are in another unit, and are "
            f"{LEFT_OUT if lost else 'not used'}: {listing(each.core.name for each in others)}."
        )
    return [each.core for each in kept]


def _sheets(grids: list[Grid], reading: Reading) -> list[tuple[str, list[Block]]]:
    """Each sheet that has profiles, with its tables. Another may be a cover page."""
    sheets, errors, unread = [], {}, []
    for grid in grids:
        try:
            blocks = blocks_of(grid, reading)
        except InputError as error:
            if error.key not in OPTIONS.values():
                raise
            errors[grid.sheet], blocks = error, []
        if not blocks and grid.sheet not in errors and sum(map(is_data, grid.rows)) > 2:
            unread.append(grid.sheet)
        for block in blocks:
            try:
                block.chloride_indices([])
            except InputError as error:
                errors[grid.sheet] = error
            else:
                errors.pop(grid.sheet, None)
                sheets.append((grid.sheet, blocks))
                break
    if errors and not sheets:
        raise next(iter(errors.values()))
    for sheet, failure in errors.items():
        reading.notes.append(f'Sheet "{sheet}" is {LEFT_OUT}: it {failure.problem}')
    if unread:
        reading.notes.append(f"Sheets with numbers but no depths are not read: {listing(unread)}.")
    return sheets


def _cores(
    grids: list[Grid], reading: Reading, age: float | None, initial: float | None
) -> Iterator[Found]:
    sheets = _sheets(grids, reading)
    for sheet, blocks in sheets:
        for block in blocks:
            own = next(iter(block.titles[-1:]), "") if len(blocks) > 1 else ""
            label = ", ".join(filter(None, (sheet * (len(sheets) > 1), own)))
            above = block.titles if len(blocks) == 1 else block.titles or blocks[0].titles[:-1]
            titled, (stated, statement) = titles.age(above), titles.initial(above)
            for found in cores_of(block, label, reading):
                core, unit = found.core, found.unit
                if age and core.age and abs(core.age / age - 1) > 0.01:
                    reading.notes.append("The ages in the file are used, and not the one given.")
                if None not in (initial, core.initial) and initial != core.initial:
                    reading.notes.append("The file's initial chloride is used, not the one given.")
                base = initial if core.initial is None else core.initial
                if base is None and at_odds(statement, unit):
                    reading.notes.append(other_unit(statement, unit))
                elif base is None:
                    base = stated
                yield found._replace(
                    core=replace(core, age=core.age or age or titled, initial=base)
                )


def _named(cores: list[Profile]) -> Iterator[Profile]:
    """Cores of one name are distinguished by their ages, or else by a count."""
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
