"""Fits the exponent of the `measured` scenario to the serving distances of real dishes.

    python benchmarks/measured.py FOLDER

FOLDER holds SatInView's data as serving.csv (site, latitude_deg, distance_km, ...) and that day's
element sets as *.tle.gz. docs/checks.md says where they are from.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.stats import ks_2samp

import satcov

EXPONENTS = np.arange(0, 10.25, 0.25)


def ks_distance(sky: satcov.Sky, link: satcov.Link, measured_km: "pd.Series[float]") -> float:
    seen = sky.visible(link)
    return float(ks_2samp(seen.distance_km[seen.serving], measured_km, method="asymp").statistic)


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    folder = Path(sys.argv[1])
    starlink = satcov.load_constellation("starlink", elements=next(folder.glob("*.tle.gz")))
    links = {w: starlink.link("measured", association={"weight_exponent": w}) for w in EXPONENTS}
    table = pd.DataFrame()
    for site, rows in pd.read_csv(folder / "serving.csv").groupby("site"):
        sky = starlink.sky(rows.latitude_deg.iloc[0], instants=240)
        table[site] = {w: ks_distance(sky, link, rows.distance_km) for w, link in links.items()}
        print(f"{site}: nearest gives {ks_distance(sky, starlink.link(), rows.distance_km):.2f}")
    print(f"\nKS distance by exponent:\n{table.round(3)}\n")
    for fitted_to, best in (
        ("the worse of both", table.max(axis=1).idxmin()),
        *table.idxmin().items(),
    ):
        print(f"Fitted to {fitted_to}: {best:g}, which gives {table.T[best].round(2).to_dict()}")


if __name__ == "__main__":
    main()
