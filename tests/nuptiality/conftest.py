import io

import pandas as pd
import pytest

from demolit import datasets
from demolit._app.cli import main

DHS_COLUMNS = "v005 v008 v011 v012 v020 v021 v022 v025 v201 v211 v212 v501 v509 v511"


@pytest.fixture(scope="session")
def _model_file():
    return datasets.load("dhs_model_women")[DHS_COLUMNS.split()].astype({"v005": float})


@pytest.fixture
def model_file(_model_file):
    "The DHS Program's model women's file, which stands for no real country."
    return _model_file.copy()


@pytest.fixture
def command(capsys, tmp_path):
    "Run `demolit nuptiality` on a table. Its messages are left in `said`."

    def command(table, *options, status=0):
        table.to_csv(file := tmp_path / "table.csv", index=False)
        code = main(["nuptiality", str(file), *options])
        out, command.said = capsys.readouterr()
        assert code == status, command.said
        return pd.read_csv(io.StringIO(out)) if out else None

    return command
