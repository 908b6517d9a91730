"""Config files and KEY=VALUE words are read as people mean them."""

import datetime as dt
from pathlib import Path

import pytest

from satcov import SatcovError
from satcov.config import load_config
from satcov.pipeline.given import given_settings
from satcov.schema.assignments import parse_settings
from satcov.schema.config_file import read_config
from satcov.schema.merging import merged
from satcov.schema.yaml_text import read_yaml

DATA = Path(__file__).with_name("data")


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("053", 53),
        ("-053", -53),
        ("089", 89),
        ("053.5", 53.5),
        ("1_000", 1000),
        ("0x1F", 31),
        ("1e3", 1000.0),
        ("'053'", "053"),
        ("53:24", "53:24"),
        ("53:1584/72/17", "53:1584/72/17"),
        ("[yes, no, null]", [True, False, None]),
        ("2025-04-19", dt.date(2025, 4, 19)),
        ("{out: 0417, label: 1.10, seed: 010}", {"out": "0417", "label": "1.10", "seed": 10}),
        ("{seed: 2, seed: 2}", {"seed": 2}),
    ],
)
def test_numbers_are_decimal_and_all_else_is_as_in_yaml(text, value):
    read = read_yaml(text)
    assert (read, type(read)) == (value, type(value))


def test_a_merged_key_may_be_overridden():
    read = read_yaml("a: &a {x: 1, y: 1}\nb: {in: &b {<<: *a, x: 2}}\nc: {<<: [*b, {z: 3}], y: 3}")
    assert (read["b"]["in"], read["c"]) == ({"x": 2, "y": 1}, {"x": 2, "y": 3, "z": 3})


@pytest.mark.parametrize(
    "settings",
    [
        lambda: read_config(DATA / "leading-zeros.yaml"),
        lambda: parse_settings(["constellations.strela.exclude=[05174,05210,05211]"]),
        lambda: given_settings([DATA / "leading-zeros.yaml"], {}, []),
    ],
)
def test_catalogue_numbers_may_have_their_leading_zeros(settings):
    assert load_config(settings()).constellations["strela"].exclude == (5174, 5210, 5211)


def test_a_repeated_key_is_refused_with_its_line(tmp_path):
    with pytest.raises(SatcovError, match=r"line 8: the key altitude_km is repeated.* line 4"):
        read_config(DATA / "repeated-keys.yaml")
    (tmp_path / "a.json").write_text('{\n\t"seed": 1,\n\t"seed": 2\n}')
    with pytest.raises(SatcovError, match="line 3: the key seed is repeated"):
        read_config(tmp_path / "a.json")
    word = "shadowing={m: 1, b: 1, m: 2}"
    with pytest.raises(SatcovError, match="shadowing: the key m is repeated"):
        parse_settings([word])
    with pytest.raises(SatcovError, match="shadowing: the key m is repeated"):
        given_settings([], {}, [word])


def test_a_template_of_snakemakes_is_filled_in(tmp_path):
    (tmp_path / "a.yaml").write_text("__use_yte__: true\nseed: ?1 + 2\nlatitude: 053")
    assert given_settings([tmp_path / "a.yaml"], {}, []) == {"seed": 3, "latitude": 53}


def test_a_repeated_word_is_told_of(capsys):
    assert parse_settings(["seed=1", "seed=1", "only=a", "only=b"]) == {"seed": 1, "only": "b"}
    assert (
        capsys.readouterr().err == "Warning: only is repeated, so its last value is used: only=b.\n"
    )


@pytest.mark.parametrize("key", ["fading", "interferer_fading"])
def test_a_fading_law_is_replaced_whole(key):
    assert merged({key: {"nakagami": 2}}, {key: {"rician_k_db": 3}}) == {key: {"rician_k_db": 3}}
