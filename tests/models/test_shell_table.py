"""A table of shells as a model: against flown Walker shells, and as users edit and save it."""

import subprocess

import numpy as np
import pandas as pd
import pytest
from runs import LINK, SATCOV

import satcov
from satcov import SatcovError, compare, shells
from satcov.fitting.fit import save_fit

ROW = {
    "altitude_km": 800,
    "inclination_deg": 60,
    "planes": 12,
    "satellites_per_plane": 10,
    "phasing": 5,
}


@pytest.fixture(scope="module")
def iridium():
    return satcov.load_constellation(
        "iridium", orbits=[{"altitude_km": [770, 800]}], mask_deg=8.2, link=LINK, instants=720
    )


@pytest.mark.slow
@pytest.mark.parametrize(("pattern", "latitude_deg"), [("delta", 50), ("delta", -50), ("star", 10)])
def test_a_row_flies_as_the_same_walker_does_under_sgp4(pattern, latitude_deg):
    row = ROW | {"pattern": pattern}
    design = satcov.load_constellation("design", walker=[row], mask_deg=15, link=LINK, instants=720)
    sky, model = design.sky(latitude_deg), shells([row], latitude_deg, 15)
    errors = compare(sky, design.link("interference"), {"row": model}).errors
    assert errors.max_error_pp[0] < 0.2 + 4 * errors.noise_pp[0]
    # The Poisson form has the same mean sky, and so the same altitudes, lower in the north.
    # The standard error of each mean is about 0.01 km, and the northern dip is 5 km.
    for form in (model, shells([row], latitude_deg, 15, pattern=False)):
        assert form.visible().altitude_km.mean() == pytest.approx(
            sky.visible().altitude_km.mean(), abs=0.3
        )


@pytest.mark.slow
def test_a_fitted_table_carries_to_another_latitude_and_mask_where_poisson_fails(iridium):
    table = iridium.shells()
    for latitude_deg, mask_deg in ((0, 8.2), (-65, 30)):
        models = {
            name: shells(table, latitude_deg, mask_deg, pattern=name == "on")
            for name in ("on", "off")
        }
        errors = compare(iridium.sky(latitude_deg, mask_deg), iridium.link(), models).errors
        assert errors.method.tolist() == ["simulated", "analytic"]
        assert errors.max_error_pp[0] < 1 < 3 < errors.max_error_pp[1]


@pytest.mark.slow
def test_the_table_its_records_its_files_and_a_saved_fit_are_one_model(iridium, tmp_path):
    table = iridium.shells()
    table.to_csv(tmp_path / "plain.csv")
    table.to_csv(tmp_path / "excel.csv", sep=";", decimal=",", encoding="utf-16", index=False)
    save_fit(iridium.fit([0]), tmp_path / "fit.json")
    forms = [table.to_dict("records"), tmp_path / "plain.csv", str(tmp_path / "excel.csv")]
    forms += [pd.read_csv(tmp_path / "plain.csv"), table.assign(constellation="iridium")]
    models = [shells(x, 50, 8.2) for x in forms] + [
        satcov.load_fit(tmp_path / "fit.json").model("lattice", 50)
    ]
    assert all(model == shells(table, 50, 8.2) for model in models)


@pytest.mark.slow
def test_a_user_can_thin_a_shell_or_drop_one(iridium):
    table = iridium.shells().iloc[:1]

    def visible(rows):
        return satcov.distribution(shells(rows, 30, 10), iridium.link(), "visible", skies=50_000)

    thinned = visible(table.assign(satellites=table.satellites / 3))
    # Over these skies, the ratio's standard error is about 0.2%.
    assert thinned.mean() == pytest.approx(visible(table).mean() / 3, rel=0.015)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"satellites": 121}, "satellites is 121 and planes × satellites_per_plane is 120"),
        ({"planes": 2.5}, "planes is 2.5"),
        ({"altitude_km": np.nan}, "altitude_km"),
        ({"inclination": 53}, "both 'inclination_deg' and 'inclination'"),
        ({"band_km": 5000}, "band_km"),
    ],
)
def test_a_bad_row_is_named_with_its_fault(change, message):
    with pytest.raises(SatcovError, match=rf"^shells\[1\]: .*{message}"):
        shells([ROW, ROW | change], 0, 10)


def test_a_table_of_several_fleets_and_a_file_with_a_short_line_are_refused(tmp_path):
    with pytest.raises(SatcovError, match="the rows of a, b"):
        shells([ROW | {"constellation": name} for name in "ab"], 0, 10)
    (tmp_path / "cut.csv").write_text("altitude_km,inclination_deg,satellites\n550,53,9\n560,5")
    with pytest.raises(SatcovError, match=r"cut\.csv, line 3"):
        shells(tmp_path / "cut.csv", 0, 10)


@pytest.mark.slow
def test_one_row_is_a_constellation_of_its_own_and_another_sky_is_a_model(iridium):
    main, used = iridium.shell(0), iridium.satellites
    assert set(main.satellites.norad_id) == set(used.norad_id[used.row == 0])
    rows = iridium.sky(50).visible()
    assert (
        main.sky(50).mean_visible
        == rows.norad_id.isin(main.satellites.norad_id).sum() / iridium.sky(50).viewpoints
    )
    at_db, link = np.arange(-30, 20, 0.5), iridium.link()
    gap = satcov.coverage(main.sky(50), link, at_db) - satcov.coverage(iridium.sky(50), link, at_db)
    errors = compare(iridium.sky(50), link, {"main": main.sky(50)}).errors
    assert errors.max_error_pp[0] == pytest.approx(100 * np.abs(gap).max(), abs=1e-3)


@pytest.mark.slow
@pytest.mark.filterwarnings("error::satcov.errors.SatcovWarning")
@pytest.mark.parametrize("options", [["--csv", "g.csv"], ["--rows", "2", "--out", "g.md"]], ids=str)
def test_what_the_command_prints_and_writes_is_read_back(tmp_path, options):
    words = [SATCOV, "shells", "globalstar", *options]
    done = subprocess.run(words, cwd=tmp_path, capture_output=True, check=True)
    (tmp_path / "printed.txt").write_bytes(done.stdout)
    model = shells(tmp_path / options[-1], 0, 10)
    assert "85 satellites" in repr(model)
    assert shells(tmp_path / "printed.txt", 0, 10) == model


@pytest.mark.parametrize("row", ["550;53,050;1,264", "550;53;1.264", "550;53;1,264"])
def test_a_count_that_may_be_thousands_is_refused(tmp_path, row):
    path = tmp_path / "shells.csv"
    path.write_text(f"altitude_km;inclination_deg;satellites\n{row}\n")
    with pytest.raises(satcov.SatcovError, match=r"line 2: satellites .* thousands or a decimal"):
        satcov.shells(path, 0, 25)


def test_a_column_that_is_there_twice_is_refused(tmp_path):
    path = tmp_path / "shells.csv"
    path.write_text("altitude_km,inclination_deg,satellites,Satellites\n550,53,100,1584\n")
    with pytest.raises(satcov.SatcovError, match="line 1: two columns are called satellites"):
        satcov.shells(path, 0, 25)
