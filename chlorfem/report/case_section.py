"""The part of a page that shows the case as understood."""

from pathlib import Path

from chlorfem.case import Case
from chlorfem.case.describe import describe
from chlorfem.report.page import Section, Table


def title_of(case: Case) -> str:
    return case.title.strip() or Path(case.origin.name).stem or "Untitled case"


def case_section(case: Case, *, brief: bool = False) -> Section:
    """Every key given, every default used and every law switched off.

    A `brief` section is the subject of its page, and is printed in the terminal too.
    """
    entries = describe(case)
    given = [(each.key, each.value) for each in entries if each.status == "given"]
    defaults = [
        (each.key, each.value, each.meaning) for each in entries if each.status == "default"
    ]
    off = [(each.key, each.meaning) for each in entries if each.status == "off"]
    tables = (
        Table(("Key", "Value"), given, "Given", folded=not brief),
        Table(("Key", "Value", "Meaning"), defaults, "Defaults used"),
        Table(("Key", "Meaning"), off, "Left out, and so switched off"),
    )
    return Section("The case as understood", [table for table in tables if table.rows], brief)
