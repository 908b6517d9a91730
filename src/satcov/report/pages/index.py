"""What each file of a run's results is for, in a line."""

FIGURES = {
    "headline": "The real coverage beside the paper's four models: the chance that a user's SINR "
    "is above each threshold.",
    "errors": "Each model's largest gap from the real coverage. In brackets, its median SINR less "
    "the real one.",
    "error-by-latitude": "Each model's largest error against the user's latitude.",
    "shells": "The largest shells, as each satellite's place round its orbit against that orbit's "
    "node, beside one draw from the table.",
    "verdicts": "Where each model holds. The highest dark cell of a column is the simplest that "
    "does.",
    "scenarios": "Left: the real coverage under each link. Right: each model's largest error "
    "there, which holds to the left of the limit.",
    "handovers": "Handovers, stays with one satellite, and gaps with none, real beside four "
    "models that fly.",
    "coverage": "Every model's coverage for one constellation, with its error below.",
    "outage": "Outage on a log axis. A curve levels off at the chance of an empty sky.",
    "error-steps": "Where the error comes from. Each step adds one fact about the constellation.",
    "latitude-maps": "Coverage by latitude and threshold, real beside two models. A blank row "
    "never sees the constellation.",
    "rates": "Mean spectral efficiency, and the SINR that 95% of users exceed, where so many see "
    "a satellite.",
    "globe": "The satellites at noon UTC, with the Earth hiding those behind it.",
    "sky": "The satellites above each constellation's elevation mask at that instant.",
    "altitudes": "Altitudes over the day, with the uniform and mixture laws fitted to them.",
    "nearest-cdf": "Distance to the nearest satellite, given that one is visible. Thin lines are "
    "BPP and Cox at the deployed count.",
    "processes": "One draw of the single-shell process and of RHM, with heights widely spread.",
    "nearest-pdf": "The nearest distance in RHM: Lemma 2, as corrected, against simulation.",
    "fading": "Shadowed-Rician power against its stand-in, the Gamma law with a whole shape.",
    "accuracy": "The paper's two approximations against the exact curve and a simulation, for "
    "8245 satellites from 550 to 650 km.",
}
TABLES = {
    "errors": "Each model's error at each latitude. The .md and .tex are to paste into a paper.",
    "shells": "Each constellation as a table of shells. The .md and .tex are to paste.",
    "walker": "The short table.",
    "coverage": "The real and model curves that the errors are from.",
    "holdout": "The same fits' errors on the next day.",
    "simplest": "The first model within the limit at each latitude, under one link.",
    "methods": "Whether each model was analysed or simulated.",
    "handovers": "Handovers, stays and gaps, real and modelled.",
    "scenarios": "The errors under each link.",
    "scenario_curves": "The curves under each link.",
    "scenario_shifts": "How far each link moves the real curve.",
    "scenario_verdicts": "Under how many links each model holds.",
    "outage": "Each model's outage over the real one, in the tail.",
    "outage_curves": "Outage against threshold.",
    "rates": "Mean spectral efficiency, and the SINR that 95% of users exceed.",
    "sensitivity": "The errors under other readings of the paper.",
    "claims": "A verdict on each of the paper's claims.",
    "satellites": "Every satellite: used, with its orbit and row, or dropped, with the reason.",
    "skipped": "Bad records in the input.",
    "constellations": "Counts and altitudes.",
    "sites": "The mean number in view at each latitude.",
    "layers": "The parameters of rhm-spacing.",
    "height_fits": "The laws of altitude, as one would quote them.",
    "altitudes": "The values of the figure altitudes.",
    "nearest": "The values of the figure nearest-cdf.",
    "positions": "The values of the figures globe and sky.",
    "accuracy": "The values of the figure accuracy.",
    "lemma2": "The values of the figure nearest-pdf.",
    "fading": "The values of the figure fading.",
    "sketch": "The values of the figure processes.",
}
OTHERS = {
    "report.html": "This page.",
    "summary.txt": "What the run printed at its end.",
    "manifest.json": "The inputs, settings and versions, and a hash of each output.",
    "fits/": "Each constellation's fitted models, for satcov.load_fit.",
    "logs/": "A log for each job.",
    "work/": "Files that pass between jobs, and spare a rerun its work.",
}


def caption(figure: str) -> str:
    return FIGURES["coverage" if figure.startswith("coverage-") else figure]


def lines(figures: list[str]) -> dict[str, str]:
    """By path. Each figure is a PDF too."""
    return (
        OTHERS
        | {f"tables/{name}.csv": line for name, line in TABLES.items()}
        | {f"figures/{name}.png": caption(name) for name in figures}
    )
