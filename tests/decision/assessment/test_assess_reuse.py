"""An assessment from the present, and results that are reused with no code run from them."""

import json
import math
import pickle
import struct
import zlib

import pytest
from assess_cases import small_case

import chlorfem
from chlorfem.uncertainty.parallel.checkpoint import NAME

MARKING = """
from pathlib import Path

Path({mark!r}).touch()


def factor(humidity, temperature, water):
    return 1.0
"""


@pytest.mark.parametrize(
    ("now", "cost"),
    [
        # Half are patched at 30 years; 0.3 are protected from 20 to 40 years, and then patched.
        (
            20,
            0.5 * 100 / 1.03**10
            + 0.3 * (200 + 5 * (1 - 1.03**-20) / math.log(1.03) + 100 / 1.03**20),
        ),
        (35, 0.3 * (5 * (1 - 1.03**-5) / math.log(1.03) + 100 / 1.03**5)),
    ],
)
def test_impacts_count_and_are_discounted_from_the_present(now, cost):
    money = {"assess.impacts.cost.discount_rate": "3 %", "assess.impacts.cost.construction": 900}
    whole = chlorfem.assess(small_case(money), workers=1)
    summary = chlorfem.assess(
        small_case(money | {"assess.present": f"{now} year"}), reuse=whole
    ).summary
    assert summary["cost_mean"] == pytest.approx(cost)
    assert f"the {50 - now} years from the present" in summary["answer"][0]
    assert ("before the present in 80 %" in " ".join(summary["answer"])) == (now == 35)


def test_the_present_lies_within_the_analysis_period():
    with pytest.raises(chlorfem.InputError, match=r"assess\.present"):
        small_case({"assess.present": "50 year"})


def test_a_correlation_of_certain_amounts_is_listed():
    key = "assess.impacts.cost.correlation"
    results = [chlorfem.assess(small_case({key: {"downtime": r}}), workers=1) for r in (0.2, 0.9)]
    assert results[0].summary["correlations"] == results[1].summary["correlations"]
    assert f"{key}.downtime" in results[0].summary["idle_keys"]


def test_reusing_an_assessment_runs_none_of_its_laws(tmp_path):
    mark, law, folder = tmp_path / "ran", tmp_path / "law.py", tmp_path / "first"
    law.write_text(MARKING.format(mark=str(mark)))
    own = {"materials.c.chloride.factor": {"file": str(law), "function": "factor"}}
    first = chlorfem.assess(small_case(own), workers=1, out=folder).summary
    mark.unlink()  # the run itself made it
    for again in (
        chlorfem.open_results(folder),
        chlorfem.assess(folder, out=tmp_path / "second"),
        chlorfem.assess(folder / "resolved.toml", reuse=folder),
    ):
        assert again.summary["cost_mean"] == pytest.approx(first["cost_mean"])
        assert "Mean cost" in again._repr_html_() and not mark.exists()
    chlorfem.check(folder / "resolved.toml")
    assert mark.exists()


class Marks:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return self.path.touch, ()


def test_a_pickle_in_a_checkpoint_is_dropped_unread(tmp_path):
    scatter = {"section.cover": {"distribution": "normal", "sd": "5 mm"}}
    case, mark = small_case({"uncertain": scatter}), tmp_path / "ran"
    first = chlorfem.sample(case, n=4, workers=1, out=tmp_path / "out").summary
    frame = json.dumps([["", "|O", [1]]]).encode() + b"\n" + pickle.dumps(Marks(mark))
    with (tmp_path / "out" / NAME).open("ab") as file:
        file.write(struct.pack("<II", len(frame), zlib.crc32(frame)) + frame)
    again = chlorfem.sample(case, n=4, workers=1, out=tmp_path / "out").summary
    assert again["initiation"] == first["initiation"] and not mark.exists()
