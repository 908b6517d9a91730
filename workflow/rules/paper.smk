# The paper's own analysis.

THEORY_TABLES = tables("accuracy", "lemma2", "fading", "sketch")


# The paper's analysis against simulation, with Starlink's link.
rule check_theory:
    input:
        owner=OWNER,
    output:
        tables=THEORY_TABLES,
        accuracy=dated("work/accuracy.csv"),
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
