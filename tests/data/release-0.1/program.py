"""Uses every public name of release 0.1, beside that release's results. Prints JSON."""

import json
from dataclasses import replace

import numpy as np

from satcov import (
    SHADOWING,
    EmpiricalHeights,
    Gamma,
    Link,
    LinkBudget,
    MixtureHeights,
    SatcovError,
    ShadowedRician,
    UniformHeights,
    bpp,
    coverage,
    cox,
    interference_laplace,
    load_fit,
    nearest_distance_cdf,
    nearest_distance_pdf,
    ppp,
    rhm,
    simulate_coverage,
    visibility_probability,
)

budget = LinkBudget(
    power_dbm=40, main_lobe_dbi=44, side_lobe_dbi=24, frequency_ghz=12, bandwidth_mhz=250
)
link, at_db = budget.link("ILS", sidelobe_ends=1), [-10, -5, 0, 5, 10]
wide = rhm(satellites=900, heights=UniformHeights(500, 900), mask_deg=25, ground_km=6365)
models = {
    "rhm": wide,
    "mixture": rhm(900, MixtureHeights((0.3, 0.7), (400, 550), (10, 20)), 25),
    "empirical": rhm(900, EmpiricalHeights([500, 550, 700], [1, 3, 1]), 25),
    "ppp": ppp(900, 550, 25),
    "bpp": bpp(900, 550, 25),
    "cox": cox(900, 40, 550, 25),
}
fit = load_fit("results/2025-04-19/fits/oneweb.json")
for name in ("ppp", "bpp", "ppp-mean", "cox", "rhm-uniform", "rhm-mixture", "rhm"):
    models[f"fitted {name}"] = fit.model(name, 50, density="census")
for name in ("rhm", "rhm-latitude", "rhm-spacing"):
    models[f"fitted {name} at 0"] = fit.model(name, latitude_deg=0)

out = {name: coverage(model, link, thresholds_db=at_db) for name, model in models.items()}
out |= {f"{name} visible": visibility_probability(model) for name, model in models.items()}
out |= {method: coverage(wide, link, at_db, method, cells=200) for method in ("gamma", "alzer")}
own = Link(1e-9, 0.1, ShadowedRician(m=0.739, b=0.1, omega=0.8), path_loss_exponent=3)
law = SHADOWING["AS"]
out |= {
    "own link": coverage(wide, own, at_db),
    "replaced": coverage(wide, replace(link, fading=law), 3),
    "link": [link.noise * 1e6, link.interferer_gain, link.fading.mean, link.path_loss_exponent],
    "simulated": simulate_coverage(wide, link, at_db, skies=100_000, seed=2),
    "cdf": nearest_distance_cdf(wide, [600, 900]),
    "pdf": 100 * nearest_distance_pdf(wide, [600, 900]),
    "laplace": interference_laplace(wide, link, [1e6, 1e7], 600, method="gamma"),
    "fading": [law.cdf(1), law.laplace(np.array(1.0)), law.gamma_fit().with_integer_shape().scale],
    "drawn": law.draw(np.random.default_rng(1), 3),
    "alzer bound": Gamma(2, 0.5).alzer_ccdf([0.5, 1]),
    "fit": [fit.satellites, fit.sites[0].mean_visible, fit.sites[0].spacing.regularity],
}
try:
    ppp(-1, 550, 25)
except SatcovError:
    out["refused"] = 1
print(json.dumps({key: np.asarray(value).tolist() for key, value in out.items()}, indent=1))
