"""The wall in Hilo of Flint, Baker and Billington, sections 4 and 5."""

from pathlib import Path

import chlorfem

CASE = Path(__file__).parent / "case.toml"
OUT = Path("out/studies/hilo-wall")
UNREPAIRED = {
    "exposure.noise": None,
    "assess.exposure.values": ["2.4 K"],
    "assess.exposure.distribution": "2.4 K",
    "assess.inspections": None,
    "assess.rules": None,
    "assess.monte_carlo": 0,
}
HIGH_WARMING = {"distribution": "normal", "mean": "3 K", "sd": "0.13 K"}


def show_damage(results):
    data = results.data
    chloride = data.chloride.sel(quantile=0.5, time=20).item()
    by_2080, by_2090 = data.initiated.sel(time=[70, 80]).values
    print(f"  chloride at 50 mm in 2030: {chloride:.3f} % cement")
    print(f"  initiation by 2080 and 2090: {by_2080:.3f}, {by_2090:.3f}")
    print(f"  delamination by 2080: {data.delaminated.sel(time=slice(70)).max().item():.3f}")


def show_impacts(results):
    for name, each in results.summary["impacts"].items():
        print(f"  {name}: {each['mean']:.1f} ± {each['sd']:.1f}, 10 % over", end=" ")
        print(f"{each['exceeded']['0.1']:.1f}; variance", end=" ")
        print(", ".join(f"{stage} {share:.4f}" for stage, share in each["variance_shares"].items()))
        if plain := each["monte_carlo"]:
            print("    Monte Carlo:", ", ".join(f"{key} {x:.3f}" for key, x in plain.items()))


if __name__ == "__main__":
    print("Unrepaired, at 2.4 K and with no noise")
    show_damage(chlorfem.assess(CASE, UNREPAIRED))

    print("5.1, the assessment")
    wall = chlorfem.assess(CASE, out=OUT / "original")
    show_damage(wall)
    show_impacts(wall)
    for words, probability in wall.data.combination_probability.to_series().items():
        print(f"  {probability:.3f}  {words}")

    print("5.3, updated to the high scenario alone")
    update = {"assess.exposure.distribution": HIGH_WARMING}
    show_impacts(chlorfem.assess(OUT / "original", update, out=OUT / "updated"))
