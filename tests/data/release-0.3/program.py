"""Uses the public names that the third release added, beside its results. Prints JSON.

`errors` has the standard error of each figure that is simulated.
"""

import json

import numpy as np
import pandas as pd
from scipy import stats

import satcov

at_db = [-15, -10, -5, 0]
out, errors = {}, {}


def record(name, law, thresholds):
    out[name], errors[name] = law.sf(thresholds), law.standard_error(thresholds).max()


globalstar = satcov.load_constellation(
    "globalstar", start="2025-04-19 12:00", instants=120, ring_users=48, seed=3
)
sky, site, link = globalstar.sky(50), globalstar.sky(50, longitude_deg=11.6), globalstar.link()
links = {
    "scipy": globalstar.link(fading=stats.gamma(2, scale=0.5), interferer_fading="rayleigh"),
    "gain": globalstar.link(gain_db=lambda p: -0.5 / np.sin(np.radians(p.elevation_deg))),
    "rule": globalstar.link(association=lambda p: -p.elevation_deg, min_elevation_deg=20),
}
for name, each in links.items():
    record(f"real {name}", satcov.distribution(sky, each), at_db)
    record(f"rhm {name}", satcov.distribution(sky.model("rhm"), each), at_db)
record(
    "pattern", satcov.distribution(sky, globalstar.link(terminal_pattern=lambda x: -x / 9)), at_db
)
record(
    "rate",
    satcov.distribution(satcov.ppp(None, 1400, 10, density_per_km2=1e-7), link, "rate"),
    [0.1, 1],
)


def highest(visible):
    return visible.groupby("viewpoint").elevation_deg.max()


record("own metric", satcov.distribution(sky, link, highest), [30, 60])
record("visible", satcov.distribution(sky.model("ppp"), link, "visible", skies=6000), [3, 6])

fit = satcov.load_fit("results/2025-04-19/fits/globalstar.json")
stored = pd.read_csv("results/2025-04-19/tables/shells.csv").query("constellation == 'globalstar'")
row = {"altitude_km": 1414, "inclination_deg": 52, "planes": 8, "satellites_per_plane": 6}
models = {
    "fitted lattice": fit.model("lattice", 50),
    "fitted rhm-shells": fit.model("rhm-shells", 20),
    "fitted rhm-spacing": fit.model("rhm-spacing", 50),
    "stored table": satcov.shells(stored, 50, 10),
    "stored table, Poisson": satcov.shells(stored, 50, 10, pattern=False),
    "own Walker": satcov.shells([row | {"phasing": 1}], 50, 10),
}
for name, model in models.items():
    record(name, satcov.distribution(model, link, skies=30_000), at_db)
out["simulated Walker"] = satcov.simulate_coverage(models["own Walker"], link, at_db, 30_000)
errors["simulated Walker"] = errors["own Walker"]

table = globalstar.shells()
out["table"] = [len(table.columns), table.satellites.sum(), table.planes.iloc[0]]
out["first row"] = [len(globalstar.shell(0).satellites) == table.satellites.iloc[0]]
result = satcov.compare(sky, link, ["ppp", "rhm"], metric="rate", thresholds=np.arange(0, 2, 0.1))
out["rate errors"] = result.errors.max_error_pp / 100
errors["rate errors"] = result.curves.standard_error.max()

passes, timeline = site.passes(hours=3), site.timeline(link, {"slot_s": 15}, hours=1, step_s=5)
out["passes"] = [len(passes), passes.norad_id.iloc[0], passes.top_elevation_deg.mean() / 100]
out["timeline"] = [len(timeline.steps), len(timeline.stays), timeline.steps.delay_ms.mean() / 10]
out["counts"] = [sky.mean_visible / 10, satcov.visibility_probability(sky), globalstar.start.hour]
print(json.dumps({key: np.asarray(value).tolist() for key, value in out.items()}, indent=1))
