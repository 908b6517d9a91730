"""The project's own rules."""

import re
import subprocess
import sys
import tomllib
from pathlib import Path

import build
import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from runs import LINK

import satcov
from satcov.config import Config, ConstellationSettings, load_config
from satcov.elements.selection import selected_from
from satcov.files import bundle
from satcov.fitting.registry import MODELS
from satcov.radio.scenario import Scenario
from satcov.report.figures.palette import LINE_STYLES

DOCS = {page.name: page.read_text() for page in (bundle.ROOT / "docs").glob("*.md")}


def test_imports_run_in_the_order_that_the_architecture_states():
    linter = Path(sys.executable).with_name("lint-imports")
    done = subprocess.run([linter, "--no-cache"], cwd=bundle.ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout


def test_the_library_imports_only_in_the_way_that_reruns_can_follow():
    files = [*bundle.PACKAGE.rglob("*.py"), *(bundle.ROOT / "scripts").glob("*.py")]
    unseen = re.compile(r"^\s*(import satcov|from \.|(from|import) snakemake)", re.M)
    assert [file for file in files if unseen.search(file.read_text())] == []


def pins(file):
    lines = (bundle.ROOT / file).read_text().splitlines()
    wanted = [Requirement(line) for line in lines if not line.startswith("#")]
    return {canonicalize_name(r.name): pin.version for r in wanted for pin in r.specifier}


def test_the_pins_satisfy_the_declared_ranges_and_a_run_installs_no_test_tool():
    project = tomllib.loads((bundle.ROOT / "pyproject.toml").read_text())["project"]
    run, dev = pins("requirements.txt"), pins("requirements-dev.txt")
    extras = project["optional-dependencies"]
    for wanted in map(Requirement, [*project["dependencies"], *extras["slurm"]]):
        assert run[canonicalize_name(wanted.name)] in wanted.specifier
    for wanted in map(Requirement, extras["test"]):
        assert (run | dev)[canonicalize_name(wanted.name)] in wanted.specifier
    assert {"playwright", "mypy", "ruff", "pytest"} <= set(dev)
    assert not set(run) & set(dev)


def test_every_rule_has_a_log_memory_and_time():
    rules = "".join(file.read_text() for file in (bundle.ROOT / "workflow/rules").glob("*.smk"))
    bodies = re.split(r"^ *rule \w+:", rules, flags=re.M)[1:]
    assert len(bodies) > 15
    assert all(key in body for body in bodies for key in ("log:", "mem_mb=", "runtime="))


def test_a_bare_snakemake_builds_the_report(tmp_path):
    words = [sys.executable, "-m", "snakemake", "-n", "--snakefile", bundle.ROOT / "Snakefile"]
    done = subprocess.run(words, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert "build_report" in done.stdout + done.stderr


def test_every_model_has_its_own_colour():
    assert len({LINE_STYLES[name].colour for name in ("real", *MODELS)}) == len(MODELS) + 1


def test_the_docs_name_every_setting_model_and_public_function():
    text = "".join(DOCS.values())
    names = [
        *Config.model_fields,
        *ConstellationSettings.model_fields,
        *Scenario.model_fields,
        *satcov.LinkBudget.model_fields,
        *MODELS,
        *satcov.__all__,
    ]
    assert [name for name in names if not re.search(rf"`{name}\b", text)] == []


@pytest.mark.parametrize("page", build.PAGES, ids=lambda page: page.name)
def test_a_pages_generated_parts_are_fresh_and_its_links_lead_somewhere(page):
    assert page.read_text() == build.fresh_text(page), "run python docs/build.py"
    for file, anchor in re.findall(r"\]\(([^)#:]*)#?([^):]*)\)", page.read_text()):
        target = page.parent / file if file else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_every_public_name_imports_and_is_in_the_reference():
    assert sorted(" ".join(build.API.values()).split()) == sorted(satcov.__all__)
    assert all(getattr(satcov, name).__doc__ for name in satcov.__all__)


def test_the_documented_constellations_select_what_the_docs_say(catalogue):
    counts = {}
    for block in re.findall(r"```yaml\n(.*?)```", DOCS["usage.md"], re.S):
        changes = yaml.safe_load(block)
        for name in changes.get("constellations", ()):
            spec = load_config(changes).constellations[name]
            counts[name] = len(selected_from(name, spec, catalogue, catalogue.date).sets)
    assert counts["planned"] == 72 * 22
    assert 66 <= counts["iridium"] <= 85
    assert 24 <= counts["globalstar"] <= 35
    assert "kuiper" in counts


@pytest.mark.parametrize("name", [x for x in satcov.__all__ if not x.startswith(("Satcov", "SH"))])
def test_every_public_function_and_class_has_an_example(name):
    assert ">>> " in getattr(satcov, name).__doc__


def test_public_objects_show_only_their_documented_members_and_cannot_be_changed():
    globalstar = satcov.load_constellation("globalstar", instants=24, ring_users=8)
    sky, link = globalstar.sky(50), globalstar.link()
    things = [globalstar, sky, link, link.fading, sky.model("rhm"), globalstar.fit([0])]
    things += [satcov.compare(sky, link, ["ppp"]), satcov.EmpiricalHeights([550])]
    things += [satcov.LinkBudget(**LINK), satcov.UniformHeights(500, 600), satcov.Gamma(1, 1)]
    for thing in things:
        assert [x for x in dir(thing) if not re.search(rf"[`.( ]{x}[`(,=)]", DOCS["api.md"])] == []
        for name in ("day", *dir(thing)):
            with pytest.raises((AttributeError, ValueError)):
                setattr(thing, name, 1)
