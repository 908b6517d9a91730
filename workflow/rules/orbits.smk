# Positions, and the laws fitted to them.


# SGP4 over the fitted day and the held-out day.
rule propagate_orbits:
    input:
        members=work("members.json"),
        owner=OWNER,
    output:
        snapshots=work("snapshots.f32"),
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
        instants=cfg.instants,
        age_limits=[cfg.max_age_days, cfg.max_age_low_days],
    script:
        "../../scripts/propagate_orbits.py"


# Fit altitude, latitude and spacing to the first day's geometry.
rule fit_laws:
    input:
        members=work("members.json"),
        snapshots=work("snapshots.f32"),
        orbits=work("orbits.json"),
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
        latitude=cfg.latitude,
        latitudes=cfg.all_latitudes,
        ring_users=cfg.ring_users,
        mask_deg=lambda w: spec(w).mask_deg,
        planes=lambda w: spec(w).planes,
        nominal_altitude_km=lambda w: spec(w).nominal_altitude_km,
    script:
        "../../scripts/fit_laws.py"
