# Positions, and the laws fitted to them.

from satcov.pipeline.settings import settings_for

SITES = "latitude latitudes scenario_latitudes"
GEOMETRY = "instants ring_users"


# SGP4 at nodes over the fitted day and the held-out day.
rule propagate_orbits:
    input:
        selected=work("members.json"),
        owner=OWNER,
    output:
        nodes=work("nodes.npz"),
        orbits=work("orbits.json"),
    log:
        dated("logs/propagate_orbits.{constellation}.log"),
    priority: 2
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1500,
        runtime=30,
    params:
        code=code_hash("propagate_orbits"),
        age_limits=[cfg.max_age_days, cfg.max_age_low_days],
    script:
        "../../scripts/propagate_orbits.py"


# Fit altitude, latitude and spacing to the first day's geometry.
rule fit_laws:
    input:
        selected=work("members.json"),
        nodes=work("nodes.npz"),
        owner=OWNER,
    output:
        fit=FIT,
        geometry=work("geometry.json"),
    log:
        dated("logs/fit_laws.{constellation}.log"),
    priority: 1
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1500,
        runtime=30,
    params:
        code=code_hash("fit_laws"),
        settings=lambda w: settings_for(
            cfg, w.constellation, f"{SITES} {GEOMETRY}", "mask_deg planes nominal_altitude_km"
        ),
    script:
        "../../scripts/fit_laws.py"
