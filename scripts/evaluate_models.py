"""Compute one constellation's model curves, and its handovers beside the real ones."""

from typing import Any

from satcov.config import load_config
from satcov.files.storage import write_json
from satcov.fitting.fit import load_fit
from satcov.pipeline.job import job
from satcov.pipeline.resume import resume_constellation
from satcov.pipeline.survey import model_curves, scenario_cases, survey_cases
from satcov.scoring.curves import save_curves
from satcov.scoring.handovers import handover_rows

snakemake: Any

with job(snakemake.log[0]):
    curves, handovers, name = [], [], snakemake.wildcards.constellation
    config = load_config(snakemake.params.settings, complete=False)
    if constellation := resume_constellation(snakemake.input, config):
        fit, sky = load_fit(snakemake.input.fit), constellation.sky(config.latitude)
        cases = survey_cases(config, name) + scenario_cases(config, name)
        curves = model_curves(fit, cases, config.seed)
        handovers = [*handover_rows(sky, fit, constellation.link(), config.seed)]
    save_curves([curve for curve in curves if not curve.is_of_a_scenario], snakemake.output.survey)
    save_curves([curve for curve in curves if curve.is_of_a_scenario], snakemake.output.scenarios)
    # As text, since JSON has no NaN or infinity.
    rows = [list(map(str, row)) for row in handovers]
    write_json(snakemake.output.handovers, "handovers", {"rows": rows})
