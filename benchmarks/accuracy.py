"""Scores rhm-spacing on the held-out day, for the bundled catalogue and any others given.

python benchmarks/accuracy.py OUT [CATALOGUE ...]
"""

import subprocess
import sys
from pathlib import Path

import numpy as np

from satcov.tables import read_table

SATCOV = str(Path(sys.executable).with_name("satcov"))


def score(out: Path, catalogue: Path | None, sidelobe_ends: int) -> None:
    folder = out / (catalogue.name if catalogue else "bundled")
    folder.mkdir(parents=True, exist_ok=True)
    source = ["--elements", str(catalogue.resolve())] if catalogue else []
    settings = ["--config", f"sidelobe_ends={sidelobe_ends}", "--until", "score_models"]
    subprocess.run(
        [SATCOV, "run", *source, "--", *settings], cwd=folder, capture_output=True, check=True
    )
    (path,) = folder.glob("results/*/tables/holdout.csv")
    table = read_table(path)
    paper = table[(table.model == "rhm") & (table.density == "matched")].max_error_pp
    rows = table[table.model == "rhm-spacing"]
    rows = rows.assign(limit_pp=np.maximum(1, rows.drift_pp + 0.5))
    over = [
        f"{row.constellation} at {row.latitude_deg:g}°: {row.max_error_pp:.2f} > {row.limit_pp:.2f}"
        for row in rows[rows.max_error_pp > rows.limit_pp].itertuples()
    ]
    cells = [
        f"{path.parents[1].name} | {sidelobe_ends} | {len(rows)}",
        f"{paper.median():.1f}, {paper.max():.1f}",
        f"{rows.max_error_pp.median():.2f}, {rows.max_error_pp.max():.2f}",
        f"{rows.drift_pp.max():.2f} | {rows.noise_pp.max():.2f}",
        "; ".join(over) or "none",
    ]
    print(f"| {' | '.join(cells)} |", flush=True)


def main() -> None:
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    out, *catalogues = map(Path, sys.argv[1:])
    print(
        "| Date | `sidelobe_ends` | Cases | `rhm`: median, worst | `rhm-spacing`: median, worst "
        "| Largest drift | Largest noise | Over the limit |\n|---|---|---|---|---|---|---|---|"
    )
    for catalogue in (None, *catalogues):
        for sidelobe_ends in (1, 2):
            score(out, catalogue, sidelobe_ends)


if __name__ == "__main__":
    main()
