import os
import subprocess
import sys
import venv
from pathlib import Path

import pytest
import yaml
from runs import SMALL, run

from satcov.files import bundle
from satcov.pipeline.conda import standalone_environment


@pytest.mark.slow
def test_the_wheel_runs_in_an_empty_folder_and_leaves_its_package_alone(tmp_path):
    build = [
        sys.executable,
        "-m",
        "hatchling",
        "build",
        "--target",
        "wheel",
        "--directory",
        tmp_path,
    ]
    subprocess.run(build, cwd=bundle.ROOT, check=True, capture_output=True)
    home = tmp_path / "an environment"
    venv.create(home, symlinks=True)
    install = ["--python", home / "bin/python", "install", "--no-index", "--no-deps"]
    subprocess.run([sys.executable, "-m", "pip", *install, *tmp_path.glob("*.whl")], check=True)
    # The dependencies are borrowed from this environment, so the test needs no network.
    (packages,) = home.glob("lib/*/site-packages")
    (packages / "borrowed.pth").write_text(str(Path(yaml.__file__).parents[1]))

    def installed():
        return {file: file.stat().st_mtime_ns for file in (packages / "satcov").rglob("*")}

    before, env = installed(), os.environ | {"PATH": os.defpath, "PYTHONPATH": ""}
    where = [home / "bin/python", "-c", "from satcov.files import bundle; print(bundle.CATALOGUE)"]
    assert subprocess.check_output(where, cwd=tmp_path, env=env, text=True).startswith(
        str(packages)
    )
    run(
        tmp_path / "work", SMALL | {"only": "globalstar"}, program=str(home / "bin/satcov"), env=env
    )
    assert "Globalstar" in (tmp_path / "work/results/2025-04-19/report.html").read_text()
    assert installed() == before


def test_conda_installs_the_pins_and_satcov_and_snakemakes_copy_needs_no_other_file(tmp_path):
    def pip_lines(file):
        return yaml.safe_load(file.read_text())["dependencies"][-1]["pip"]

    assert pip_lines(bundle.ROOT / "environment.yml") == ["-r requirements.txt", "-e ."]
    *pins, itself = pip_lines(standalone_environment(tmp_path))
    assert itself == f"-e {bundle.ROOT.as_uri()}"
    assert "\n".join(pins) in (bundle.ROOT / "requirements.txt").read_text()
    assert any(pin.startswith("sgp4==") for pin in pins)


@pytest.mark.parametrize(
    ("version", "message"),
    [((3, 10), "needs Python 3.11 or later"), ((3, 14), "make PYTHON=python3.13")],
)
def test_make_says_at_once_what_to_do_about_a_python_it_cannot_use(tmp_path, version, message):
    for name in ("Makefile", "requirements.txt", "pyproject.toml"):
        (tmp_path / name).write_bytes((bundle.ROOT / name).read_bytes())
    # This Python, under another version number and with no headers. It cannot make a .venv.
    (tmp_path / "venv.py").write_text("raise SystemExit('make went on to install')")
    (tmp_path / "sitecustomize.py").write_text(
        f"import sys, sysconfig; sys.version_info = {version}; sysconfig.get_path = lambda _: 'no'"
    )
    env = os.environ | {"PYTHON": f'"{sys.executable}"', "PYTHONPATH": str(tmp_path)}
    env["MAKEFLAGS"] = ""
    done = subprocess.run(["make"], cwd=tmp_path, env=env, capture_output=True, text=True)
    assert done.returncode != 0
    assert message in done.stdout + done.stderr
    assert not (tmp_path / ".venv").exists()
