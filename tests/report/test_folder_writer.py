"""A folder of results is written whole or not at all, and nothing else in it is lost."""

import errno
import os
import signal

import pytest

from chlorfem import InputError
from chlorfem.report.files.folder import check_folder, write_folder


def files(**texts):
    return {name: lambda path, text=text: path.write_text(text) for name, text in texts.items()}


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir() if path.name != ".chlorfem"}


def test_new_results_replace_all_the_old_ones_and_leave_other_files(tmp_path):
    write_folder(tmp_path, files(a="old", b="old"))
    (tmp_path / "notes").write_text("mine")
    write_folder(tmp_path, files(a="new", c="new"))
    assert contents(tmp_path) == {"a": "new", "c": "new", "notes": "mine"}


@pytest.mark.parametrize("ours_once", [False, True])
def test_a_file_of_the_same_name_that_is_not_ours_is_refused_and_kept(tmp_path, ours_once):
    if ours_once:
        write_folder(tmp_path, files(table="old"))
    (tmp_path / "table").write_text("mine")
    with pytest.raises(InputError, match="holds table"):
        check_folder(tmp_path, ["table"])
    with pytest.raises(InputError, match="holds table"):
        write_folder(tmp_path, files(other="new", table="new"))
    assert contents(tmp_path) == {"table": "mine"}


def test_an_edited_result_or_one_used_as_input_is_not_cleared_away(tmp_path):
    write_folder(tmp_path, files(edited="old", mesh="old"))
    (tmp_path / "edited").write_text("mine")
    write_folder(tmp_path, files(a="new"), keep={(tmp_path / "mesh").resolve()})
    assert contents(tmp_path) == {"a": "new", "edited": "mine", "mesh": "old"}


@pytest.mark.parametrize("error", [KeyboardInterrupt(), OSError(errno.ENOSPC, "full")])
def test_a_writer_that_fails_changes_nothing(tmp_path, error):
    def fail(path):
        path.write_text("half")
        raise error

    write_folder(tmp_path, files(a="old"))
    for folder in (tmp_path, tmp_path / "not" / "there"):
        with pytest.raises((KeyboardInterrupt, InputError)):
            write_folder(folder, files(a="new") | {"b": fail})
    assert contents(tmp_path) == {"a": "old"}


@pytest.mark.parametrize("failing", range(1, 6))
def test_a_failure_while_files_change_places_restores_the_old_ones(tmp_path, monkeypatch, failing):
    write_folder(tmp_path, files(a="old", b="old"))
    calls, replace = iter(range(1, 99)), os.replace

    def flaky(source, target):
        if next(calls) == failing:
            raise OSError(errno.EIO, "broken")
        replace(source, target)

    monkeypatch.setattr(os, "replace", flaky)
    with pytest.raises(InputError):
        write_folder(tmp_path, files(a="new", b="new"))
    assert contents(tmp_path) == {"a": "old", "b": "old"}
    write_folder(tmp_path, files(a="newer"))
    assert contents(tmp_path) == {"a": "newer"}


def test_ctrl_c_while_files_change_places_waits_until_all_have(tmp_path, monkeypatch):
    replace = os.replace

    def interrupted(source, target):
        signal.raise_signal(signal.SIGINT)
        replace(source, target)

    monkeypatch.setattr(os, "replace", interrupted)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            write_folder(tmp_path, files(a="new", b="new"))
    finally:
        signal.signal(signal.SIGINT, before)
    assert contents(tmp_path) == {"a": "new", "b": "new"}


@pytest.mark.parametrize("name", ["file", "file/below", "x" * 300])
def test_a_path_that_cannot_be_a_folder_is_refused(tmp_path, name):
    (tmp_path / "file").write_text("mine")
    with pytest.raises(InputError, match="--out"):
        check_folder(tmp_path / name, ["a"])
    assert contents(tmp_path) == {"file": "mine"}


def test_checking_a_folder_leaves_no_trace(tmp_path):
    check_folder(tmp_path / "a" / "b", ["a"])
    assert not list(tmp_path.iterdir())
