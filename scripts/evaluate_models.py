"""Compute every model's curves for one constellation."""

from typing import Any

from satcov.models.fit import read_fit
from satcov.pipeline.job import job
from satcov.validation.analytic import model_curves
from satcov.validation.curves import list_cases, save_curves

snakemake: Any

with job(snakemake.log[0]) as log:
    fit, cases = read_fit(snakemake.input.fit), list_cases(**snakemake.params.cases)
    save_curves(model_curves(fit, cases, log.progress) if fit else [], snakemake.output[0])
