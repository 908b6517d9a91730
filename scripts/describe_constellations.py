"""Gather the constellations' satellites, altitudes and sites into tables."""

from typing import Any

import pandas as pd

from satcov.files.storage import read_json
from satcov.files.tables import write_tables
from satcov.fitting.fit import read_fit
from satcov.pipeline.job import job
from satcov.pipeline.workfiles import load_account
from satcov.real import describe
from satcov.real.site_geometry import COLUMNS

snakemake: Any

with job(snakemake.log[0]):
    orbits = [load_account(path) for path in snakemake.input.orbits]
    by_name = {
        o.constellation: read_fit(p) for o, p in zip(orbits, snakemake.input.fits, strict=True)
    }
    fits = [fit for fit in by_name.values() if fit]
    geometry = [read_json(path, "geometry") for path in snakemake.input.geometry]
    placed = [row for part in geometry for row in part["orbits"]]
    satellites = describe.satellite_table({o.constellation: o.satellites for o in orbits}, placed)
    tables = {
        "satellites": satellites,
        "skipped": describe.skipped_table(read_json(snakemake.input.reading, "reading")["skipped"]),
        "constellations": describe.constellation_table(satellites, by_name),
        "shells": describe.shell_table(fits),
        "sites": describe.site_table(fits),
        "layers": describe.layer_table(fits),
        "altitudes": describe.altitude_table(fits),
        "height_fits": describe.height_fit_table(fits),
    }
    for name, columns in COLUMNS.items():
        tables[name] = pd.DataFrame(
            [row for part in geometry for row in part[name]], columns=columns
        )
    write_tables(tables, snakemake.output)
