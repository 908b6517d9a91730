"""The jobs' environment under Snakemake's `--sdm conda`."""

from pathlib import Path

import yaml

from satcov.files import bundle
from satcov.files.storage import write_text


def standalone_environment(folder: Path) -> Path:
    """environment.yml with its relative paths spelled out, since Snakemake copies it alone."""
    environment = yaml.safe_load((bundle.ROOT / "environment.yml").read_text(encoding="utf-8"))
    lines = (bundle.ROOT / "requirements.txt").read_text(encoding="utf-8").splitlines()
    wanted = [line for line in lines if not line.startswith("#")]
    # An installed satcov lies beside Snakemake, whose folder is on every job's search path.
    if (bundle.ROOT / "pyproject.toml").exists():
        wanted.append(f"-e {bundle.ROOT.as_uri()}")
    environment["dependencies"][-1] = {"pip": wanted}
    path = folder.resolve() / "environment.yml"
    text = yaml.safe_dump(environment)
    if not path.exists() or path.read_text(encoding="utf-8") != text:
        write_text(path, text)
    return path
