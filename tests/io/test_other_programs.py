"""What we write for spreadsheets, browsers and MATLAB means there what it means here."""

import csv

import pandas as pd
import pytest
import scipy.io
from support import small

import mcc_offload
from mcc_offload.errors import InputError
from mcc_offload.io.atomic import write_csv
from mcc_offload.pipeline import plan_jobs


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize(
    "text",
    ["=1+1", "x\r=1+1.npz", "x\n=1+1", "x\r\n=1+1", "\t=1+1", " @SUM(1)", "\r-1+1", "x;=1+1", 'x",=1+1'],
)
def test_text_in_a_table_starts_no_formula(tmp_path, text, delimiter):
    write_csv(tmp_path / "t.csv", pd.DataFrame({text: [text], "number": [-1.5]}))
    with (tmp_path / "t.csv").open(newline="") as file:
        rows = list(csv.reader(file, delimiter=delimiter))
    assert not any(cell.lstrip().startswith(tuple("=+-@")) for row in rows for cell in row[:-1] or row)
    if delimiter == ",":
        assert [[cell.replace("'", "") for cell in row] for row in rows] == [[text, "number"], [text, "-1.5"]]


def test_plain_text_and_lists_of_numbers_are_written_as_they_are(tmp_path):
    write_csv(tmp_path / "t.csv", pd.DataFrame({"a": ["-1; -2e-05", "equal-cloud", "-inf"]}))
    assert (tmp_path / "t.csv").read_bytes() == b"a\n-1; -2e-05\nequal-cloud\n-inf\n"


@pytest.mark.parametrize("key", ["figures_dir", "results_dir"])
def test_a_folder_whose_name_would_be_markup_in_the_report_is_refused(key):
    figures = {"f": {"kind": "bars", "schemes": ["local"]}}
    with pytest.raises(InputError, match=f"{key}: .*'<'"):
        plan_jobs(arguments={"paper": False, key: "f</script><b>x", "figures": figures})


@pytest.mark.filterwarnings("ignore:Casting complex")
@pytest.mark.parametrize("problem", ["joint", "assign"])
def test_a_solution_for_matlab_has_no_integers(tmp_path, problem):
    def kinds(value):
        if value.dtype.names:
            return {kind for name in value.dtype.names for kind in kinds(value[name].item())}
        return {value.dtype.name}

    mcc_offload.save_solution(mcc_offload.solve(small(), problem), tmp_path / "s.mat")
    saved = scipy.io.loadmat(tmp_path / "s.mat", mat_dtype=True)
    found = {kind for name, value in saved.items() if not name.startswith("__") for kind in kinds(value)}
    assert "float64" in found
    assert not any("int" in kind for kind in found)
