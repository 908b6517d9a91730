"""Rewrites the generated parts of the manual: python docs/build.py

A part stands between <!-- name --> and <!-- end -->, and comes from results/reference or from the
docstrings. The figures in docs/figures come from running the pages that show them.
"""

import inspect
import re
from contextlib import chdir
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

import satcov
from satcov.files import bundle
from satcov.files.tables import read_table
from satcov.fitting.fit import Fit
from satcov.models.process import Model
from satcov.models.shell_row import COLUMNS
from satcov.paper import quoted
from satcov.report.text import pasting
from satcov.report.text.shell_tables import cells
from satcov.schema.public import MEMBERS

DOCS = bundle.ROOT / "docs"
PAGES = [bundle.ROOT / "README.md", *sorted(DOCS.glob("*.md"))]
REFERENCE = bundle.ROOT / "results/reference"
API = {
    "The real sky": "load_constellation Constellation Sky Timeline",
    "Coverage and scores": "coverage simulate_coverage distribution Distribution compare Result",
    "Models": "ppp bpp cox rhm shells point_process load_fit",
    "Laws of altitude": "UniformHeights MixtureHeights EmpiricalHeights",
    "Links": "LinkBudget Link SHADOWING ShadowedRician Gamma",
    "The paper's lemmas": "visibility_probability nearest_distance_cdf nearest_distance_pdf "
    "interference_laplace",
    "Errors": "SatcovError SatcovWarning",
}
_OF_WHAT_IT_GIVES: dict[str, dict[str, Any]] = {
    "load_fit": {"fit.model": Fit.model},
    "ppp": {"model.visible": Model.visible},
}
_MADE_FOR_THE_USER = (
    "Constellation",
    "Sky",
    "Result",
    "Timeline",
    "Distribution",
    "LinkBudget",
    "SatcovError",
    "SatcovWarning",
)


def _signature(name: str, thing: Any) -> str:
    if isinstance(thing, property | cached_property) or name in _MADE_FOR_THE_USER:
        return name
    shown = [
        p.replace(annotation=p.empty)
        for p in inspect.signature(thing).parameters.values()
        if p.name != "self" and not (p.kind == p.KEYWORD_ONLY and name == "Link")
    ]
    return f"{name}{inspect.Signature(shown)}"


def _members(thing: Any) -> list[str]:
    """Its methods and properties. Its own docstring names its plain fields."""
    names = MEMBERS.get(thing, []) if isinstance(thing, type) else []
    return [name for name in names if _is_routine(inspect.getattr_static(thing, name, None))]


def _is_routine(member: Any) -> bool:
    return inspect.isfunction(member) or isinstance(
        member, property | cached_property | classmethod
    )


def _described(thing: Any) -> str:
    """Its docstring, with the example as a block of code."""
    text = inspect.getdoc(thing) or ""
    return re.sub(r"^>>> .*?(?=\n\n|\Z)", r"```pycon\n\g<0>\n```", text, flags=re.M | re.S)


def _entry(name: str) -> list[str]:
    thing = getattr(satcov, name)
    if isinstance(thing, dict):
        return [f"### `{name}`", *(f"- `{key}`: `{value}`" for key, value in thing.items())]
    members = {f"{name}.{key}": getattr(thing, key) for key in _members(thing)}
    members |= _OF_WHAT_IT_GIVES.get(name, {})
    parts = [f"### `{_signature(name, thing)}`", _described(thing)]
    for key, member in members.items():
        parts.append(f"**`{_signature(key, member)}`**: {_described(member)}")
    return parts


def api() -> str:
    sections = (
        [f"## {title}", *(part for name in names.split() for part in _entry(name))]
        for title, names in API.items()
    )
    return "\n\n".join(part for section in sections for part in section)


def headline() -> str:
    return (REFERENCE / "errors.md").read_text(encoding="utf-8").strip()


def starlink_shells() -> str:
    rows = read_table(REFERENCE / "shells.csv").query("constellation == 'starlink'")
    caption = f"The bundled catalogue, of {bundle.CATALOGUE_DATE}."
    return pasting.markdown(cells(rows), "r" * len(COLUMNS), [caption]).strip()


def _claims() -> pd.DataFrame:
    return read_table(REFERENCE / "claims.csv").set_index("key")


def _markdown(header: list[str], *rows: list[str]) -> str:
    lines = [f"| {' | '.join(row)} |" for row in (header, *rows)]
    return "\n".join([lines[0], "|---" * len(header) + "|", *lines[1:]])


def claim_errors() -> str:
    claims = _claims()

    def cell(row: Any) -> str:
        text = f"{row.ours:.1f}" + f" ({row.paper})" * (not row.paper.startswith(">"))
        if row.reading != claims.reading["starlink.rhm"]:
            words = set(row.reading.split()) - set(claims.reading["starlink.rhm"].split())
            text += f", under `{' '.join(sorted(words))}`"
        return {"holds": text, "fails": f"**{text}**"}[row.verdict]

    keys = "ppp", "bpp", "cox", "rhm", "lead"
    rows = [
        [
            label,
            f"{quoted.THRESHOLDS_DB[name]:g} dB",
            *(cell(claims.loc[f"{name}.{k}"]) for k in keys),
        ]
        for name, label in quoted.NAMES.items()
    ]
    return _markdown(["Constellation", "At", "PPP", "BPP", "Cox", "RHM", "RHM's lead"], *rows)


def claim_others() -> str:
    keys = ["starlink.spread-matters", "globalstar.spread-matters", "globalstar.mean-altitude"]
    keys += [
        "lemma-2",
        "gamma-fit",
        "theorem-1",
        *(f"corollary-1.{s}" for s in ("FHS", "AS", "ILS")),
    ]
    words = {"holds": "holds", "fails": "**not reproduced**"}
    rows = [
        [r.claim, f"{r.paper} {r.unit}", f"{r.ours:.{int(r.unit == 'pp')}f}", words[r.verdict]]
        for _, r in _claims().loc[keys].iterrows()
    ]
    return _markdown(["Claim", "Paper", "Ours", "Verdict"], *rows)


def fresh_text(page: Path) -> str:
    parts = {
        part.__name__: part for part in (api, headline, starlink_shells, claim_errors, claim_others)
    }
    return re.sub(
        rf"<!-- ({'|'.join(parts)}) -->.*?<!-- end -->",
        lambda mark: f"<!-- {mark[1]} -->\n\n{parts[mark[1]]()}\n\n<!-- end -->",
        page.read_text(encoding="utf-8"),
        flags=re.DOTALL,
    )


def examples(page: Path) -> list[str]:
    return re.findall(r"```python\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


def main() -> None:
    for page in PAGES:
        page.write_text(fresh_text(page), encoding="utf-8")
    with chdir(DOCS / "figures"):
        for name in ("tutorial.md", "time.md"):
            exec("\n".join(examples(DOCS / name)), {})


if __name__ == "__main__":
    main()
