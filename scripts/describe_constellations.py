"""Gather the constellations' satellites, altitudes and sites into tables."""

from typing import Any

import pandas as pd

from satcov.files.storage import read_json
from satcov.files.tables import write_tables
from satcov.fitting.fit import read_fit
from satcov.pipeline.accounts import account_tables
from satcov.pipeline.fleet_files import load_shell_tables
from satcov.pipeline.job import job
from satcov.pipeline.workfiles import load_account
from satcov.real import describe
from satcov.real.site_geometry import COLUMNS

snakemake: Any

with job(snakemake.log[0]):
    files = snakemake.input
    accounts = [load_account(path) for path in files.accounts]
    fits_or_none = [read_fit(path) for path in files.fits]
    shells = [load_shell_tables(path) for path in files.shells]
    tables = account_tables(read_json(files.reading, "reading"), accounts, fits_or_none, shells)

    fits = [fit for fit in fits_or_none if fit]
    tables["sites"] = describe.site_table(fits)
    tables["layers"] = describe.layer_table(fits)
    tables["altitudes"] = describe.altitude_table(fits)
    tables["height_fits"] = describe.height_fit_table(fits)
    geometries = [read_json(path, "geometry") for path in files.geometries]
    for name, columns in COLUMNS.items():
        rows = [row for geometry in geometries for row in geometry[name]]
        tables[name] = pd.DataFrame(rows, columns=columns)
    write_tables(tables, snakemake.output)
