import datetime as dt
import re

import pytest
from runs import LINK

from satcov import SatcovError
from satcov.config import load_config
from satcov.pipeline.plan import Plan


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"lattitude": 5}, "lattitude: unknown key. Did you mean latitude"),
        ({"mask": 5}, "Did you mean constellations.<name>.mask_deg"),
        ({"latitude": 91}, "latitude: "),
        ({"latitude": "nan"}, "latitude: "),
        ({"latitude": True}, "latitude: "),
        ({"latitudes": [0, -100]}, "latitudes.1: "),
        ({"shadowing": "heavy"}, "shadowing: "),
        ({"shadowing": {"m": -1, "b": 1, "omega": 1}}, "shadowing: m is"),
        ({"sidelobe_ends": 3}, "sidelobe_ends: "),
        ({"seed": -1}, "seed: "),
        ({"date": "2025-02-30"}, "date: "),
        ({"date": "2999-01-01"}, "date: must be between"),
        ({"date": ""}, "date: "),
        ({"only": "starlnk"}, "only: no constellation is named 'starlnk'"),
        ({"elements": "absent.tle"}, "elements: no such file"),
        ({"out": "a{b}"}, "out: "),
        ({"celestrak_url": "celestrak.org"}, "celestrak_url: "),
        ({"constellations": {"oneweb": {"mask_deg": 95}}}, "constellations.oneweb.mask_deg: "),
        ({"constellations": {"oneweb": {"name_pattern": "("}}}, "oneweb.name_pattern: not a"),
        ({"constellations": {"oneweb": {"link": {"side_lobe_dbi": 50}}}}, "oneweb.link: side"),
        ({"constellations": {"new": {"name_pattern": "X", "mask_deg": 5}}}, "new.link: .*required"),
        ({"constellations": {"new": {"link": LINK, "mask_deg": 5}}}, "new: give either"),
        ({"constellations": {"../up": {}}}, r"constellations.\.\./up: "),
    ],
)
def test_a_bad_value_is_refused_by_name(changes, message):
    with pytest.raises(SatcovError, match=message):
        load_config(changes)


@pytest.mark.parametrize(
    ("changes", "home"),
    [
        ({"mask_deg": 30}, "constellations.<name>.mask_deg"),
        ({"power_dbm": 43}, "constellations.<name>.link.power_dbm"),
        ({"satellites_per_plane": 4}, "constellations.<name>.walker.<item>.satellites_per_plane"),
        ({"oneweb": {"mask_deg": 30}}, "constellations.oneweb"),
        ({"constellations": {"mask_deg": 30}}, "constellations.<name>.mask_deg"),
        ({"constellations": {"oneweb": {"latitude": 60}}}, "latitude"),
        ({"constellations": {"oneweb": {"power_dbm": 1}}}, "constellations.oneweb.link.power_dbm"),
        ({"constellations": {"oneweb": {"link": {"planes": 1}}}}, "constellations.oneweb.planes"),
    ],
)
def test_a_key_in_the_wrong_place_is_told_where_it_belongs(changes, home):
    with pytest.raises(SatcovError, match=rf"belongs at (\S+ or )*{re.escape(home)}(\.$| or )"):
        load_config(changes)


def test_a_new_constellation_adds_and_a_changed_field_keeps_the_rest(config):
    new = {"name_pattern": "^IRIDIUM", "mask_deg": 8, "link": LINK}
    changed = load_config(
        {"constellations": {"iridium": new, "oneweb": {"link": {"power_dbm": 1}}}}
    )
    assert list(changed.chosen) == [*config.chosen, "iridium"]
    before, after = (each.constellations["oneweb"].model_dump() for each in (config, changed))
    assert after == before | {"link": before["link"] | {"power_dbm": 1}}


def test_lists_and_dates_are_taken_as_yaml_and_the_command_line_give_them():
    config = load_config(
        {"date": dt.date(2023, 10, 9), "only": "OneWeb, strela", "latitudes": "0,-10"}
    )
    assert (config.date, list(config.chosen)) == (("2023-10-09",), ["oneweb", "strela"])
    assert config.all_latitudes == [-10, 0, 37.57]
    sources = Plan.of_run(load_config({"date": "bundled,2023-10-09"})).sources
    assert sources == {"2023-10-09": "archive", "2025-04-19": "bundled"}
