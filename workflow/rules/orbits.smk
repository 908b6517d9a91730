# Positions, and the laws fitted to them.


rule propagate_orbits:
    input:
        members=WORK + "/members.json",
        owner=OWNER,
    output:
        snapshots=WORK + "/snapshots.f32",
        orbits=WORK + "/orbits.json",
    log:
        RUN + "/logs/propagate_orbits.{constellation}.log",
    """SGP4 over the fitted day and the held-out day."""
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


rule fit_laws:
    input:
        members=WORK + "/members.json",
        snapshots=WORK + "/snapshots.f32",
        orbits=WORK + "/orbits.json",
        owner=OWNER,
    output:
        fit=FIT,
        geometry=WORK + "/geometry.json",
    log:
        RUN + "/logs/fit_laws.{constellation}.log",
    """Fit altitude, latitude and spacing to the first day's geometry."""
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
