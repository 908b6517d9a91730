import os
import subprocess
import sys
import sysconfig
import venv

from runs import SMALL, run

from satcov import bundle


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
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))

    def installed():
        return {file: file.stat().st_mtime_ns for file in (packages / "satcov").rglob("*")}

    before, env = installed(), os.environ | {"PATH": os.defpath}
    where = [home / "bin/python", "-c", "from satcov import bundle; print(bundle.CATALOGUE)"]
    assert subprocess.check_output(where, cwd=tmp_path, text=True).startswith(str(packages))
    run(
        tmp_path / "work", SMALL | {"only": "globalstar"}, program=str(home / "bin/satcov"), env=env
    )
    assert "Globalstar" in (tmp_path / "work/results/2025-04-19/report.html").read_text()
    assert installed() == before
