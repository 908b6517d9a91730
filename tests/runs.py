"""Runs the satcov command as a user would."""

import re
import subprocess
import sys
from pathlib import Path

import yaml

SATCOV = str(Path(sys.executable).with_name("satcov"))
SMALL = {"instants": 48, "ring_users": 32, "latitudes": [0]}
LINK = {
    "power_dbm": 35,
    "main_lobe_dbi": 30,
    "side_lobe_dbi": 15,
    "frequency_ghz": 2,
    "bandwidth_mhz": 20,
}


def command(folder, settings, *snakemake_arguments, program=SATCOV):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "config.yaml").write_text(yaml.safe_dump(settings))
    return [program, "run", "--configfile", "config.yaml", "--", *snakemake_arguments]


def run(folder, settings, *snakemake_arguments, succeeds=True, program=SATCOV, env=None):
    """What the terminal shows."""
    done = subprocess.run(
        command(folder, settings, *snakemake_arguments, program=program),
        cwd=folder,
        env=env,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        timeout=500,
    )
    assert (done.returncode == 0) == succeeds, done.stdout
    assert "Traceback" not in done.stdout, done.stdout
    return done.stdout


def planned_rules(folder, settings, **options):
    return set(re.findall(r"^(\w+_\w+) +\d+$", run(folder, settings, "-n", **options), re.M))
