"""Whole commands, two ranks against one, and problems ten times as large."""

import tempfile

from benchmarks.measure import BIN, EXAMPLES, duration, error, header, job, quickest, row, wall

# The whole column, without symmetry, has about 200,000 nodes at this refinement.
LARGE = {
    "engine": "dolfinx",
    "symmetry": False,
    "refinement": 11.2,
    "life": "10 year",
    "repair": None,
}


def defaults():
    header("At default settings", "Time", "Peak memory")
    chlorfem, slab = BIN / "chlorfem", EXAMPLES / "slab-repairs.toml"
    row("`chlorfem --help`", duration(wall(chlorfem, "--help")), "")
    row("`chlorfem check`, slab-repairs", duration(wall(chlorfem, "check", slab)), "")
    with tempfile.TemporaryDirectory() as out:
        seconds = wall(chlorfem, "run", slab, "--out", out)
    row("`chlorfem run`, slab-repairs, with its report", duration(seconds), "")
    for name in ("slab-risk", "column-risk"):
        row(f"1,000 samples of {name}", duration(quickest("samples", name, 1000)["seconds"]), "")
    for name, years in (("slab-weather", 20), ("column-weather", 60), ("column-weather", 150)):
        simulated = job("warm_simulation", name, {"life": f"{years} year"})
        row(
            f"{name}, {years} years",
            duration(simulated["seconds"]),
            f"{simulated['megabytes']:.0f} MB",
        )


def control():
    header("Work", "Without error control", "With it", "Added")
    for work, *call in (
        ("slab-weather", "controlled", "slab-weather"),
        ("column-weather", "controlled", "column-weather"),
        ("1,000 samples of column-risk", "controlled_samples", "column-risk", 1000),
    ):
        runs = [job(*call) for _ in range(3)]
        bare, whole = (min(each[key] for each in runs) for key in ("bare", "seconds"))
        row(work, duration(bare), duration(whole), f"{whole / bare - 1:.0%}")


def engines():
    header("Engine", "Whole run", "A step before the replay", "Repair years", "From `compiled`")
    runs = {name: job("whole_run", "column-weather", name) for name in ("compiled", "dolfinx")}
    for name, run in runs.items():
        years = ", ".join(f"{each:.3f}" for each in run["years"])
        gap = error(run["years"], runs["compiled"]["years"])
        row(f"`{name}`", duration(run["seconds"]), duration(run["step"]), years, f"{gap:.3%}")


def ranks():
    header("Work", "One rank", "Two ranks", "Gain", "Difference")

    def compare(work, one, two, key, gap):
        row(
            work, duration(one[key]), duration(two[key]), f"{one[key] / two[key]:.2f}", f"{gap:.0e}"
        )

    one, two = (job("samples", "column-risk", 1024, ranks=count) for count in (1, 2))
    compare(
        "1,024 samples of column-risk", one, two, "seconds", error(two["numbers"], one["numbers"])
    )
    one, two = (
        job("warm_simulation", "column-repairs", LARGE, 0.25, ranks=count) for count in (1, 2)
    )
    work = f"`dolfinx`, {one['nodes']:,} nodes, {one['steps']} steps, after meshing"
    compare(work, one, two, "marching", abs(two["ratio"] / one["ratio"] - 1))


def growth():
    header("Job", "Size", "Time", "Growth of size", "Growth of time", "Peak memory")

    def compare(work, small, large, sizes, key="seconds"):
        memory = [f"{each['megabytes']:.0f} MB" for each in (small, large) if "megabytes" in each]
        row(
            work,
            f"{sizes[0]:,} and {sizes[1]:,}",
            f"{duration(small[key])} and {duration(large[key])}",
            f"{sizes[1] / sizes[0]:.1f}",
            f"{large[key] / small[key]:.1f}",
            " and ".join(memory),
        )

    pair = [quickest("samples", "slab-risk", count) for count in (1000, 10_000)]
    compare("slab-risk, samples", *pair, (1000, 10_000))
    pair = [
        quickest("warm_simulation", "slab-weather", {"life": f"{years} year"})
        for years in (20, 200)
    ]
    compare("slab-weather, years", *pair, (20, 200))
    for name, engine, refinements, period in (
        ("slab-weather", "compiled", (1, 10), "2 year"),
        ("column-repairs", "compiled", (1, 3.3), "75 year"),
        ("column-repairs", "dolfinx", (3.3, 10.5), "10 year"),
    ):
        changes = [{"engine": engine, "refinement": each, "life": period} for each in refinements]
        step_refinement = 0.25 if engine == "dolfinx" else 1
        pair = [
            quickest("warm_simulation", name, each, step_refinement, key="marching")
            for each in changes
        ]
        for each in pair:
            each["step"] = each["marching"] / each["steps"]
        sizes = [each["nodes"] for each in pair]
        compare(f"a step of {name} on `{engine}`, nodes", *pair, sizes, "step")


def memory():
    header("Study", "Failed", "Memory at a tenth, a half and the end", "Peak, on saving")
    for engine, count in (("compiled", 100_000), ("dolfinx", 3000)):
        study = job("long_study", "slab-risk", count, {"engine": engine})
        row(
            f"{count:,} samples of slab-risk on `{engine}`",
            study["failed"],
            ", ".join(f"{each:.0f}" for each in study["tenths"]) + " MB",
            f"{study['megabytes']:.0f} MB",
        )
