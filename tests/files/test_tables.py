import csv

import pandas as pd
import pytest

from satcov import SatcovError
from satcov.files.tables import read_table, write_table

FORMULAS = ["=1+1", "+A1", "-1+1", "@SUM(A1)", "\t=1", "'=quoted"]


@pytest.mark.parametrize("dtype", ["str", "object", "category"])
@pytest.mark.parametrize("column", ["model", "a_new_column"])
def test_text_in_any_column_is_guarded_on_disk_and_comes_back_as_it_was(tmp_path, column, dtype):
    table = pd.DataFrame({column: pd.Series(FORMULAS, dtype=dtype), "shift_db": -1.5})
    write_table(table, tmp_path / "t.csv")
    rows = list(csv.reader((tmp_path / "t.csv").read_text().splitlines()))
    assert rows[1:] == [[f"'{formula}", "-1.5"] for formula in FORMULAS]
    assert read_table(tmp_path / "t.csv")[column].tolist() == FORMULAS


def test_numbers_held_as_text_are_written_as_they_are(tmp_path):
    write_table(pd.DataFrame({"value": ["-10", "-2.5e-3", -7, "a-b"]}), tmp_path / "t.csv")
    assert (tmp_path / "t.csv").read_text() == "value\n-10\n-2.5e-3\n-7\na-b\n"


def test_a_folder_is_refused_as_a_file(tmp_path):
    with pytest.raises(SatcovError, match="this is a folder"):
        write_table(pd.DataFrame({"a": [1]}), tmp_path)
