"""Small files in the forms of public sources, each with its right series. They are not distributed."""

import io
import json

import pandas as pd
import pytest

from repro.cli.main import main
from support import SHARED_DATA

FOLDER = SHARED_DATA.with_name("cases") / "series"
CASES = json.loads((FOLDER / "expected.json").read_text()) if FOLDER.is_dir() else []


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_a_file_gives_its_series_or_its_warning(case, capsys):
    main(["series", str(FOLDER / case["file"]), *case["flags"]])
    printed = capsys.readouterr()
    read, count = pd.read_csv(io.StringIO(printed.out)), len(case["values"])
    if "more tables" in printed.err:
        count = len(read)
    assert pd.Timestamp(read.at[0, "timestamp"]) == pd.Timestamp(case["first_stamp"])
    assert read["value"].tolist() == pytest.approx(case["values"][:count])
    assert case.get("warning", "") in printed.err
    assert f"step: {case['step_minutes']} minutes" in printed.err
