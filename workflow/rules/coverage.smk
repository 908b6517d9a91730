# Coverage: simulated for the real network, analytic for the models.


def link_settings(wildcards, keys):
    every_link = "shadowing sidelobe_ends scenario scenarios seed"
    return settings_for(
        cfg, wildcards.constellation, f"{SITES} {every_link} {keys}", "mask_deg link"
    )


# The real network: the survey on the fitted day and the held-out one, and every scenario.
rule simulate_coverage:
    input:
        selected=work("members.json"),
        nodes=work("nodes.npz"),
        owner=OWNER,
    output:
        first=work("real-0.json"),
        second=work("real-1.json"),
        scenarios=work("real-scenarios.json"),
    log:
        dated("logs/simulate_coverage.{constellation}.log"),
    priority: 1
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1500,
        runtime=120,
    params:
        code=code_hash("simulate_coverage"),
        settings=lambda w: link_settings(w, f"{GEOMETRY} fading_draws"),
    script:
        "../../scripts/simulate_coverage.py"


# Every model at every latitude, some in every scenario, and some in time beside the real orbits.
rule evaluate_models:
    input:
        selected=work("members.json"),
        nodes=work("nodes.npz"),
        fit=FIT,
        owner=OWNER,
    output:
        survey=work("models.json"),
        scenarios=work("model-scenarios.json"),
        handovers=work("handovers.json"),
    log:
        dated("logs/evaluate_models.{constellation}.log"),
    priority: 1
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1500,
        runtime=60,
    params:
        code=code_hash("evaluate_models"),
        settings=lambda w: link_settings(w, ""),
    script:
        "../../scripts/evaluate_models.py"
