"""Uses the public names that the second release added, beside its results. Prints JSON."""

import json
import pickle
from dataclasses import replace

import numpy as np
import pandas as pd

import satcov

at_db = [-15, -10, -5, 0]
globalstar = satcov.load_constellation("globalstar", instants=120, ring_users=48, seed=3)
sky, site = globalstar.sky(latitude_deg=50), globalstar.sky(50, 20, 11.6, 1, 240)
link = globalstar.link()
links = {name: globalstar.link(name) for name in ("paper", "reuse", "highest", "urban", "dish")}
links |= {
    "own beams": globalstar.link(fading="rayleigh", beam_reuse=3, power_dbm=38),
    "barred": globalstar.link(min_altitude_km=1450, gso_avoidance_deg=10, shadowing="ILS"),
    "budget": satcov.LinkBudget(
        eirp_dbw=25, g_over_t_db_k=-20, side_lobe_db=-10, frequency_ghz=2, bandwidth_mhz=5
    ).link(fading={"rician_k_db": 5}, sidelobe_ends=1, main_lobe_share=0.2),
}
links["replaced"] = replace(links["reuse"], noise=2 * link.noise)
out = {f"real {name}": satcov.coverage(sky, x, at_db) for name, x in links.items()}
del links["dish"]
out |= {f"rhm {name}": satcov.coverage(sky.model("rhm"), x, at_db) for name, x in links.items()}

rows = [{"altitude_km": 1414, "inclination_deg": 52, "satellites": 48}]
fit = satcov.load_fit("results/2025-04-19/fits/globalstar.json")
for name in ("ppp", "cox", "rhm", "rhm-latitude", "rhm-spacing"):
    out[f"fitted {name}"] = satcov.coverage(fit.model(name, 50), link, at_db)
out["shells"] = satcov.coverage(
    satcov.shells(shells=rows, latitude_deg=50, mask_deg=10), link, at_db
)


def draw(rng):
    points = rng.normal(size=(80, 3))
    return 7800 * points / np.linalg.norm(points, axis=1, keepdims=True)


out["simulated"] = satcov.simulate_coverage(satcov.point_process(draw, 50, 10), link, at_db, 50_000)
models = {
    "ppp": "ppp",
    "census": sky.model("rhm", density="census"),
    "formula": lambda threshold_db: np.exp(-4 * 10 ** (threshold_db / 10)),
    "curve": pd.DataFrame({"threshold_db": at_db, "coverage": [0.9, 0.7, 0.3, 0.02]}),
}
result = pickle.loads(pickle.dumps(satcov.compare(sky, link, models)))
chosen = satcov.compare(sky, link, ["rhm-spacing"], thresholds_db=at_db)
result.plot(log=True)
out |= {key: result.errors[key] for key in ("max_error_pp", "at_threshold_db", "mean_error_pp")}
out["chosen"] = chosen.curves[["threshold_db", "coverage", "standard_error"]].to_numpy().ravel()
out["analytic"] = (result.errors.method == "analytic").astype(int)

seen = site.visible(link)
out["visible"] = [len(seen), seen.serving.sum(), seen.norad_id.iloc[0], seen.viewpoint.iloc[-1]]
out["geometry"] = (
    seen[["longitude_deg", "distance_km", "elevation_deg", "azimuth_deg"]].mean() / 100
)
out["site"] = [site.latitude_deg, site.longitude_deg, site.mask_deg, site.viewpoints]
out["counts"] = [sky.mean_visible, (globalstar.satellites.status == "used").sum()]
print(json.dumps({key: np.asarray(value).tolist() for key, value in out.items()}, indent=1))
