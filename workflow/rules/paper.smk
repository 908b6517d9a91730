# The paper's own analysis, and its claims.

from satcov.pipeline.readings import readings_of

THEORY_TABLES = tables("accuracy", "lemma2", "fading", "sketch")


# The paper's analysis against simulation, with Starlink's link.
rule check_theory:
    input:
        owner=OWNER,
    output:
        THEORY_TABLES,
    log:
        dated("logs/check_theory.log"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        code=code_hash("check_theory"),
        budget=cfg.constellations["starlink"].link.model_dump(),
        sidelobe_ends=cfg.sidelobe_ends,
        mask_deg=cfg.constellations["starlink"].mask_deg,
        seed=cfg.seed,
    script:
        "../../scripts/check_theory.py"


# A verdict on each of the paper's claims.
rule judge_claims:
    input:
        tables=tables(
            "errors", "constellations", "altitudes", "nearest", "accuracy", "lemma2", "fading"
        ),
        real=each(work("real-0.json")),
        models=each(work("models.json")),
        owner=OWNER,
    output:
        tables("claims"),
    log:
        dated("logs/judge_claims.log"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        code=code_hash("judge_claims"),
        constellations=CONSTELLATIONS,
        settings=readings_of(cfg),
        budget=rules.check_theory.params.budget,
        mask_deg=rules.check_theory.params.mask_deg,
        seed=cfg.seed,
    script:
        "../../scripts/judge_claims.py"
