"""The user's own curve: the forms that it comes in, and the slips that get a message."""

import gzip

import numpy as np
import pandas as pd
import pytest

from satcov.errors import SatcovError
from satcov.scoring.curve_file import checked_coverage, read_curve

CURVE = [[-10, 2.5, 10], [0.99, 0.5, 0.001]]
BARE = "-10,0.99\n2.5,0.5\n10,0.001\n"
HEADED = "threshold_db,coverage\n" + BARE
FORMS = {
    "headed": HEADED,
    "writematrix": BARE,
    "two rows": "-10,2.5,10\n0.99,0.5,0.001\n",
    "save -ascii": "  -1.0000000e+01   9.9000000e-01\n   2.5000000e+00   5.0000000e-01\n"
    "   1.0000000e+01   1.0000000e-03\n",
    "save -ascii, two rows": "  -1.0e+01   2.5e+00   1.0e+01\n   9.9e-01   5.0e-01   1.0e-03\n",
    "savetxt": "# coverage threshold_db\n0.99 -10\n0.5 2.5\n0.001 10\n",
    "other order and columns": 'note, Coverage ,Threshold (dB)\n"a,\nb",.001,10\n,.99,-10\n,.5,2.5',
    "other headers": "SINR,Pc\n" + BARE,
    "titles": "550 km shell\nCoverage against threshold dB\n\n" + HEADED + ",\n% the end\n",
    "title over bare columns": "Coverage against threshold (dB)\n" + BARE,
    "decimal commas": "-10;0,99\r\n2,5;0,5\r\n10;1,0E-3\r\n",
    "decimal commas between spaces": "-10 0,99\n2,5 0,5\n10 0,001\n",
    "space after comma": BARE.replace(",", ", "),
    "tabs": HEADED.replace(",", "\t"),
    "cells formatted as percent": "-10,99%\n2.5,50%\n10,0.1%\n",
    "gaps": "-Inf,1\n-20,NaN\n" + BARE + "20,\n30,#N/A\n",
    "joined to itself": HEADED + HEADED,
    "UTF-16": HEADED.replace("-", "−").encode("utf-16"),
    "byte-order mark": BARE.encode("utf-8-sig"),
    "gzip": gzip.compress(HEADED.encode()),
}
SLIPS = {
    "percent": ("0,99\n10,50\n", "99 at 0 dB.*divide it by 100"),
    "far out of range": ("0,1.2\n10,0.5\n", "1.2 at 0 dB, but must be from 0 to 1. Check"),
    "swapped": ("0.99,-10\n0.5,0\n0.1,10\n", "swapped"),
    "outage": ("-10,0.01\n0,0.5\n10,0.9\n", "rises from 0.01 at -10 dB.*1 minus"),
    "outage tail": ("-10,1e-6\n0,1e-5\n10,1e-3\n", "outage"),
    "large ratios": ("1,0.9\n10,0.5\n1000,0.1\n", "log10"),
    "converted steps": ("0.1,1\n0.316,0.9\n1,0.8\n3.16,0.5\n10,0.1\n", "log10"),
    "several curves": (HEADED + "2.5,0.6\n", "2.5 dB has the coverage 0.5 and also 0.6"),
    "several columns": ("0,1,1\n5,0.5,0.6\n9,0,0\n", "line 1: 3 columns"),
    "two of one name": ("threshold_db,coverage,Coverage\n0,1,1\n", "two columns are named"),
    "commas for both jobs": (HEADED + "12,5,0,1\n", "line 5: the row has 4 cells"),
    "a typo": (HEADED + "20,O.1\n", "line 5: coverage is 'O.1'"),
    "a typo in the first row": ("-20,0.9x\n" + BARE, "line 1: coverage is '0.9x'"),
    "a bad first threshold": ("(20),0.995\n" + BARE, r"line 1: threshold_db is '\(20\)'"),
    "an error cell": (HEADED + "#DIV/0!,0\n", "line 5: threshold_db is '#DIV/0!'"),
    "an infinite threshold": (BARE + "Inf,0\n", "line 4: threshold_db is infinite"),
    "no threshold": (HEADED + ",0.1\n", "line 5: threshold_db is ''"),
    "an open quote": ('threshold_db,coverage,note\n0,1,"a\n5,0.5,b\n', "line 2: .*quotes"),
    "only a header": ("threshold_db,coverage\n", "no row has"),
    "empty": ("", "no rows of numbers. It is empty"),
    "a MAT-file": (b"MATLAB 5.0 MAT-file\0\1IM\x0f\0\0", "MAT-file.*writematrix"),
}


@pytest.fixture
def read(tmp_path):
    def write_and_read(content):
        path = tmp_path / "mine.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_curve(path)

    return write_and_read


@pytest.mark.parametrize("form", FORMS)
def test_every_form_of_a_file_gives_the_same_curve(read, form):
    np.testing.assert_allclose(read(FORMS[form]), CURVE)


@pytest.mark.parametrize("slip", SLIPS)
def test_a_slip_is_refused_with_its_place_and_cause(read, slip):
    content, message = SLIPS[slip]
    with pytest.raises(SatcovError, match=rf"mine\.csv.*{message}"):
        read(content)


@pytest.mark.parametrize("thresholds_db", [[1, 2, 4, 8, 16], [0.5, 1, 1.5, 2, 9], [0, 0.2, 1]])
def test_positive_thresholds_that_may_be_db_are_taken_as_db(thresholds_db):
    table = pd.DataFrame({"x": thresholds_db, "y": np.linspace(1, 0, len(thresholds_db))})
    assert read_curve(table)[0].tolist() == thresholds_db


def test_a_table_is_read_by_name_by_index_or_by_position():
    named = pd.DataFrame({"Coverage": [0.001, None, 0.99, 0.5], "threshold_db": [10, 5, -10, 2.5]})
    bare = pd.DataFrame(np.transpose(CURVE))
    for table in (named.assign(model="a"), named.set_index("threshold_db"), bare):
        np.testing.assert_array_equal(read_curve(table), CURVE)
    with pytest.raises(SatcovError, match=r"mine: its columns are \[0, 1, 'z'\]"):
        read_curve(bare.assign(z=1), "mine")


def test_a_folder_of_curves_is_not_read_as_one(tmp_path):
    for name in "ab":
        (tmp_path / name).write_text(BARE)
    with pytest.raises(SatcovError, match="several files"):
        read_curve(tmp_path)


def test_a_formula_keeps_its_order_gaps_and_noise_and_loses_its_overshoot():
    values = checked_coverage([9, 0, 3, 5, 6], [-1e-7, 1 + 1e-5, np.nan, 0.5, 0.51], "f")
    np.testing.assert_array_equal(values, [0, 1, np.nan, 0.5, 0.51])
    assert checked_coverage([0, 1, 2], [0.5, 0.49, 0.51], "f").tolist() == [0.5, 0.49, 0.51]


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ([90, 10], "percent"),
        ([0.1, 0.9], "outage"),
        ([np.inf, 0.5], "inf at 0 dB"),
        (0.5, "1 coverage values for 2 thresholds"),
        ([np.nan, np.nan], "NaN at every threshold"),
        ([0.5 + 0.1j, 0.2], "real numbers"),
        (None, "coverage is None"),
        ("high", "real numbers"),
    ],
)
def test_a_formula_that_gives_no_coverage_is_refused_by_name(values, message):
    with pytest.raises(SatcovError, match=f"^my formula: .*{message}"):
        checked_coverage([0, 10], values, "my formula")
