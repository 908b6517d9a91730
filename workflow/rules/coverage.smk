# Coverage: simulated for the real network, analytic for the models.

LINK = "shadowing sidelobe_ends scenario"
DRAWS = "seed fading_draws"


def link_settings(wildcards, keys):
    return settings_for(cfg, wildcards.constellation, f"{SITES} {LINK} {keys}", "mask_deg link")


# The real network, on the fitted day (0) or the held-out day (1).
rule simulate_coverage:
    input:
        selected=work("members.json"),
        nodes=work("nodes.npz"),
        owner=OWNER,
    output:
        work("real-{day}.json"),
    log:
        dated("logs/simulate_coverage.{constellation}.{day}.log"),
    priority: 1
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1500,
        runtime=60,
    params:
        code=code_hash("simulate_coverage"),
        settings=lambda w: link_settings(w, f"{GEOMETRY} {DRAWS}"),
    script:
        "../../scripts/simulate_coverage.py"


# Every model at every latitude.
rule evaluate_models:
    input:
        fit=FIT,
        owner=OWNER,
    output:
        work("models.json"),
    log:
        dated("logs/evaluate_models.{constellation}.log"),
    priority: 1
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=20,
    params:
        code=code_hash("evaluate_models"),
        # Under the paper's link no model is simulated, so the seed does not matter.
        settings=lambda w: link_settings(
            w, "" if cfg.scenario_of(w.constellation) == "paper" else "seed"
        ),
    script:
        "../../scripts/evaluate_models.py"


# The real network and four models, in every scenario.
rule evaluate_scenarios:
    input:
        selected=work("members.json"),
        nodes=work("nodes.npz"),
        fit=FIT,
        owner=OWNER,
    output:
        work("scenarios.json"),
    log:
        dated("logs/evaluate_scenarios.{constellation}.log"),
    priority: 1
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1500,
        runtime=60,
    params:
        code=code_hash("evaluate_scenarios"),
        settings=lambda w: link_settings(w, f"{GEOMETRY} {DRAWS} scenarios"),
    script:
        "../../scripts/evaluate_scenarios.py"
