"""Draw each constellation's coverage against threshold."""

from functools import partial
from pathlib import Path
from typing import Any

from satcov.pipeline.job import job
from satcov.report.coverage_figure import coverage_figure
from satcov.report.style import save_figures
from satcov.report.view import View

snakemake: Any

with job(snakemake.log[0]):
    view = View.load(snakemake.input.tables, **snakemake.params.view)
    drawers = {f"coverage-{name}": partial(coverage_figure, name=name) for name in view.labels}
    save_figures(drawers, view, snakemake.output)
    # An earlier run's figure of a constellation that is now left out would pass for current.
    for suffix in ("png", "pdf"):
        for figure in Path(snakemake.output[0]).parent.glob(f"coverage-*.{suffix}"):
            if (
                figure.stem not in drawers
                and (figure.parents[1] / "work" / figure.stem[9:]).is_dir()
            ):
                figure.unlink()
