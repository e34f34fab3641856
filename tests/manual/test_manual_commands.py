"""docs/commands.md against the real parser."""

import re

import pytest
from pages import ROOT, prose
from typer.main import get_command

from chlorfem.cli import app

TEXT = prose(ROOT / "docs" / "commands.md")
COMMANDS = get_command(app).commands


def flags(command):
    return {flag for each in command.params for flag in each.opts if flag.startswith("-")}


@pytest.mark.parametrize("name", COMMANDS)
def test_a_command_is_listed_with_its_options_and_no_others(name):
    rows = re.findall(r"^\| (`-.*?) \| (.*?) \|", TEXT, re.MULTILINE)
    own = " ".join(options for options, users in rows if f"`{name}`" in users)
    assert f"| `chlorfem {name}" in TEXT
    assert set(re.findall(r"`(-[\w-]+)", own)) == flags(COMMANDS[name])


def test_the_options_before_a_command_are_listed():
    assert all(f"`chlorfem {flag}`" in TEXT for flag in flags(get_command(app)))
