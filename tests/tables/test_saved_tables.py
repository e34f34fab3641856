import csv
import io
from datetime import datetime, timedelta

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from chlorfem import limits
from chlorfem.errors import InputError
from chlorfem.tables import Column, find_columns, read_dates, read_grids, read_numbers, unit_in


def column(*cells):
    return Column("c", list(cells), list(range(2, len(cells) + 2)))


def table(path, text, encoding="utf-8"):
    path.write_bytes(text.encode(encoding))
    return find_columns(read_grids(path, 10**6)[0], lambda cells: 0)


@settings(derandomize=True, max_examples=150, deadline=None)
@given(
    st.lists(st.tuples(*[st.integers(-99_999, 99_999)] * 2), min_size=3, max_size=12),
    st.sampled_from(",;\t| "),
    st.sampled_from(".,"),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    st.booleans(),
)
def test_numbers_survive_any_way_of_saving(
    tmp_path_factory, pairs, separator, decimal, encoding, end, quoting, titled
):
    values = np.array(pairs) / 100
    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator, lineterminator=end, quoting=quoting)
    writer.writerows([["Essai"], []] * titled + [["x", "Humidité"]])
    writer.writerows([[f"{value:.2f}".replace(".", decimal) for value in row] for row in values])
    found = table(tmp_path_factory.getbasetemp() / "t.csv", text.getvalue(), encoding)
    assert found.names == ["x", "Humidité"]
    np.testing.assert_array_equal([read_numbers(found[i]).values for i in (0, 1)], values.T)
    assert found.lines[0] == 2 + 2 * titled


def test_units_under_the_header_join_its_names(tmp_path):
    found = table(tmp_path / "t.csv", "sep=;\ndepth;chloride\n[mm];% cement\n1;2\n3;4\n")
    assert [unit_in(name) for name in found.names] == ["mm", "% cement"]
    assert (found.place("Depth", "key"), found.place(2, "key")) == (0, 1)


def test_lines_saved_as_one_column_are_split_again(tmp_path):
    assert table(tmp_path / "t.csv", '"a,b";\n"1,2";\n"3,4";\n')[1].cells == ["2", "4"]


def test_bare_decimal_commas_between_commas_are_refused(tmp_path):
    with pytest.raises(InputError, match="line 2 has 4 cells"):
        table(tmp_path / "t.csv", "a,b\n1,5,2,5\n3,5,4,5\n")


def test_an_empty_cell_among_spaces_is_refused(tmp_path):
    with pytest.raises(InputError, match="line 3 has 2 cells"):
        table(tmp_path / "t.txt", "a b c\n1 2 3\n4   6\n7 8 9\n")


def test_too_many_cells_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "TABLE_CELLS", 5)
    with pytest.raises(InputError, match="over 5 cells"):
        table(tmp_path / "t.csv", "a,b\n1,2\n3,4\n")


def test_missing_marks_are_distinguished_from_unreadable_cells():
    numbers = read_numbers(column("−1,5 %", "1 234.5 %", "n/a", "mq", "", "#N/A", "oops", "1.2.3"))
    np.testing.assert_array_equal(numbers.values, [-1.5, 1234.5] + [np.nan] * 6)
    assert (numbers.unit, numbers.unreadable) == ("%", [6, 7])


def test_a_comma_that_may_mark_thousands_is_not_guessed():
    with pytest.raises(InputError, match="decimals or thousands"):
        read_numbers(column("1,234", "980"))
    assert read_numbers(column("1,234", "0,980")).values.tolist() == [1.234, 0.98]


@pytest.mark.parametrize("cell", ["1,234", "1.234"])
def test_a_mark_beside_hundreds_is_not_taken_for_a_decimal(cell):
    with pytest.raises(InputError, match="decimals or thousands"):
        read_numbers(column(cell, "980"), below_thousand=True)
    assert read_numbers(column(cell, "1", "999"), below_thousand=True).values[0] == 1.234


def test_the_mark_of_a_footnote_is_no_digit():
    assert read_numbers(column("35²", "0.7¹", "4")).unreadable == [0, 1]


def moment(dates):
    day = datetime(dates.year[0], dates.month[0], dates.day[0])
    return day + timedelta(seconds=dates.seconds[0])


@pytest.mark.parametrize(
    "cell",
    [
        "2021-03-16T15:00:00.000Z",
        "16/03/2021 15:00",
        "3/16/21 3:00 PM",
        "16.03.2021 15:00 Uhr",
        "mardi 16 mars 2021 15h",
        "16. März 2021, 15:00",
        "Tue, 16 Mar 2021 15:00:00 +0100",
        "March 16, 2021 3 pm",
        "16-Mar-21 15:00",
        "2021031615",
        "20210316:1500",
        "44271.625",
        "1615906800",
        "2021/03/16 15",
        "16 Mar 2021 15:00 CET",
    ],
)
def test_one_moment_in_many_spellings(cell):
    assert moment(read_dates(column(cell))) == datetime(2021, 3, 16, 15)


def test_the_order_of_day_and_month_is_learnt_or_asked_for():
    assert moment(read_dates(column("01/02/2021", "13/02/2021"))).month == 2
    assert moment(read_dates(column("01/02/2021", "01/13/2021"))).month == 1
    with pytest.raises(InputError) as raised:
        read_dates(column("01/02/2021"))
    assert raised.value.key == "day_first"
    with pytest.raises(InputError, match="the same order"):
        read_dates(column("13/02/2021", "02/13/2021"))


@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.text("0123456789 :/.,-+TZeEhm²٣", max_size=25))
def test_any_cell_is_read_or_marked(cell):
    dates = read_dates(column(cell), day_first=True)
    assert not dates.valid[0] or 1 <= dates.month[0] <= 12
    assert not np.isinf(read_numbers(column(cell), below_thousand=True).values).any()
