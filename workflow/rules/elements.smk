# From files and downloads to each constellation's element sets.


rule claim_folder:
    output:
        OWNER,
    log:
        RUN + "/logs/claim_folder.log",
    """Start a date afresh if its results were made from another working folder."""
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        mem_mb=100,
        runtime=1,
    shell:
        'rm -f -- "$(dirname -- {output:q})"/* 2> {log:q}; echo "$(date) $RANDOM" > {output:q}'


rule fetch_elements:
    input:
        owner=OWNER,
    output:
        RUN + "/work/sources.json",
    log:
        RUN + "/logs/fetch_elements.log",
    """Find a date's files in the archive. Downloads are no outputs, so nothing deletes them."""
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1500,
        runtime=120,
        downloads=1,
    params:
        code=code_hash("fetch_elements"),
        settings=lambda w: FETCHING[w.date],
        services=[cfg.celestrak_url, cfg.spacetrack_url, cfg.download_timeout_s],
        state=lambda w: str(plan.state),
    script:
        "../../scripts/fetch_elements.py"


rule read_elements:
    """Read one element set per object."""
    input:
        sources=lambda w: [RUN + "/work/sources.json"] if w.date in FETCHING else [],
        owner=OWNER,
    output:
        catalogue=RUN + "/work/catalogue.json",
        reading=RUN + "/work/reading.json",
    log:
        RUN + "/logs/read_elements.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=120,
    params:
        code=code_hash("read_elements"),
        settings=lambda w: READING[w.date],
    script:
        "../../scripts/read_elements.py"


rule select_satellites:
    """Pick out a constellation's payloads."""
    input:
        catalogue=rules.read_elements.output.catalogue,
        owner=OWNER,
    output:
        WORK + "/members.json",
    log:
        RUN + "/logs/select_satellites.{constellation}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        code=code_hash("select_satellites"),
        selection=lambda w: spec(w).selection(),
    script:
        "../../scripts/select_satellites.py"
