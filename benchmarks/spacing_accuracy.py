"""Scores rhm-spacing on the fitted and the held-out day.

    python benchmarks/spacing_accuracy.py OUT.csv CATALOGUE ...

The catalogues are as for accuracy.py. OUT.csv gets a row for each case.
"""

import sys
from collections.abc import Iterator

import pandas as pd
from fleets import CONFIG, fleets

import satcov
from satcov.pipeline.survey import Case, model_curves, real_curves
from satcov.scoring.outage import outage_table
from satcov.scoring.scores import Comparison

SCENARIOS = ("interference", "reuse", "no-fading", "highest", "urban", "dish")
SCENARIO_LATITUDES_DEG = (0, 37.57, 60)


def scores(constellation: satcov.Constellation) -> Iterator[dict[str, object]]:
    cases = [Case(at, "paper", constellation.link()) for at in CONFIG.all_latitudes]
    if constellation.name in CONFIG.constellations:
        cases += [
            Case(at, x, constellation.link(x)) for at in SCENARIO_LATITUDES_DEG for x in SCENARIOS
        ]
    fit = constellation.fit(CONFIG.all_latitudes)
    first, second = ({x[:2]: x for x in real_curves(constellation, cases, day)} for day in (0, 1))
    for model in model_curves(fit, cases, CONFIG.seed, ["rhm-spacing"]):
        real, later = first[model[:2]], second[model[:2]]
        both = Comparison(constellation.name, real._replace(reading=""), later, [model])
        ratios = outage_table([both]).query("real_outage == 1e-3").outage_ratio
        layers = zip(
            fit.sites[real.latitude_deg].layers,
            [x.intensity for x in fit.at(real.latitude_deg).spaced_layers],
            strict=True,
        )
        seen = [spacing for spacing, layer in layers if layer.mean_visible]
        yield {
            "constellation": constellation.name,
            "latitude_deg": real.latitude_deg,
            "scenario": real.reading,
            "error_pp": both.errors(model, real)[0],
            "holdout_pp": both.errors(model, later)[0],
            "drift_pp": both.errors(real, later)[0],
            "outage_ratio": ratios.mean(),
            "parameters": sum(1 + (x.empty is not None) + len(x.quantiles) for x in seen),
        }


def summary(rows: pd.DataFrame) -> str:
    errors = (f"{rows[x].median():.2f}, {rows[x].max():.2f}" for x in ("error_pp", "holdout_pp"))
    ratios = rows.outage_ratio.dropna()
    outage = f"{ratios.min():.2f} to {ratios.max():.2f}" if len(ratios) else ""
    return " | ".join([str(len(rows)), *errors, f"{rows.drift_pp.max():.2f}", outage])


def main() -> None:
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    rows = [
        {"catalogue": path} | row
        for path in sys.argv[2:]
        for constellation in fleets([path], planned=True)
        for row in scores(constellation)
    ]
    table = pd.DataFrame(rows)
    table.to_csv(sys.argv[1], index=False)
    papers, others = table[table.scenario == "paper"], table[table.scenario != "paper"]
    for title, groups in (
        ("The paper's link, by catalogue", papers.groupby("catalogue", sort=False)),
        ("The paper's link, by constellation", papers.groupby("constellation", sort=False)),
        (
            "Scenarios but dish, by catalogue",
            others[others.scenario != "dish"].groupby("catalogue"),
        ),
        ("By scenario", others.groupby("scenario", sort=False)),
    ):
        print(f"\n{title}: cases | in sample | held out | largest drift | outage at 1e-3")
        print(*(f"| {key} | {summary(group)} |" for key, group in groups), sep="\n")
    counts = papers.parameters
    print(f"\nParameters a latitude: median {counts.median():g}, most {counts.max()}")


if __name__ == "__main__":
    main()
