import csv
import json
import subprocess
import sys

import pytest
from samples import DATA, awkwardly_named

from sadispatch_gui import save

SMALL = DATA / "small"
RESULT_KEYS = {"status", "method", "seed", "seconds", "demand_mw", "cost", "loss_mw", "mismatch_mw"}
GENERATOR_KEYS = {"name", "p_mw", "cost", "incremental_cost", "penalty_factor", "lambda"}


def test_solve_gives_the_fixed_json_keys(cli):
    code, out, _ = cli(
        "solve", SMALL / "unit-off.edsys", "--method=classic", "--no-proof", "--json"
    )
    result = json.loads(out, parse_constant=pytest.fail)
    assert code == 0 and set(result) >= RESULT_KEYS and result["lower_bound"] is None
    assert all(set(generator) >= GENERATOR_KEYS for generator in result["generators"])
    assert [result["generators"][0][key] for key in ("p_mw", "cost", "lambda")] == [0, 0, None]


def test_flags_override_the_file(cli):
    flags = ["--demand", "1800", "--no-losses", "--method", "classic", "--gamma", "0,1"]
    result = json.loads(cli("solve", "liang-glover-3", *flags, "--json")[1])
    assert (result["demand_mw"], result["loss_mw"]) == (1800, 0)
    assert result["cost"] == pytest.approx(8225.27, abs=0.1)


@pytest.mark.parametrize(
    ("arguments", "code", "words"),
    [
        (["two-units", "--demand", "210"], 3, "can serve from 20 to 200 MW"),
        (["two-units", "--demand", "nan"], 2, '--demand: "nan" is not a number'),
        (["two-units", "--demand", "1,500"], 2, "could be 1.5 or 1500"),
        (["two-units", "--gamma", "-1"], 2, "--gamma: -1.0 is outside"),
        (["two-units", "--report", "x.doc"], 2, "must end in one of"),
        (["limits-swapped"], 2, 'limits-swapped.edsys: generator 2 "South", p_min'),
        (["b-wrong-size"], 2, "has 3 rows, but the system has 2 generators"),
        (["misspelt-key"], 2, 'Did you mean "prohibited_zones"?'),
        (["newer-version"], 2, "format version 99"),
        (["cut-short"], 2, "cut-short.edsys: line 7, column 79: is not valid JSON: the file ends"),
        (["absent"], 2, "absent.edsys: cannot be read: no such file"),
    ],
)
def test_refusals(cli, arguments, code, words):
    outcome = cli("solve", SMALL / f"{arguments[0]}.edsys", *arguments[1:])
    assert outcome[:2] == (code, "") and words in outcome[2]


def test_check(cli):
    code, out, _ = cli("check", "liang-glover-3", "--loadings", "360.2,406.4,676.8", "--json")
    result = json.loads(out)
    assert code == 3 and set(result) >= RESULT_KEYS
    assert result["violations"] == ["generation falls short of demand plus loss by 0.0424718 MW"]
    assert cli("check", "liang-glover-3", "--loadings=360.2,406.4,676.8", "--tolerance=.1")[0] == 0
    assert "2 given for 3 generators" in cli("check", "liang-glover-3", "--loadings", "-1,2")[2]


def test_examples_are_listed(cli):
    assert "liang-glover-3" in cli("examples")[1]
    assert json.loads(cli("examples", "--json")[1])["examples"][0]["generators"] == 3


def test_csv_keeps_every_digit_and_holds_no_formula(cli, tmp_path):
    save(awkwardly_named(), tmp_path / "s.edsys")
    out = cli("solve", tmp_path / "s.edsys", "--json", "--report", tmp_path / "r.csv")[1]
    rows = list(csv.DictReader((tmp_path / "r.csv").read_text("utf-8-sig").splitlines()))
    assert [row["name"] for row in rows] == ["<b>x</b>", "'=1+1", "Süd 東"]
    assert [float(r["p_mw"]) for r in rows] == [g["p_mw"] for g in json.loads(out)["generators"]]


def test_the_api_and_the_commands_load_no_qt():
    script = (
        "import sys, sadispatch_gui\n"
        "assert 'numba' not in sys.modules\n"
        "from sadispatch_gui.cli.main import main\n"
        "main(['solve', 'liang-glover-3'])\n"
        "sys.exit('PySide6' in sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
