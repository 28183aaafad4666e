"""Rewrite tests/data/lifelines.json: small survival tables, and what lifelines makes of each.

lifelines needs an older pandas than we test with, so it runs in an environment of its own:

    python -m venv lifelines && lifelines/bin/pip install lifelines && lifelines/bin/python tools/lifelines_reference.py
"""

import json
from pathlib import Path

import lifelines
import numpy as np
import pandas as pd
from lifelines.utils import concordance_index

STORED = Path(__file__).resolve().parent.parent / "tests" / "data" / "lifelines.json"


def survival_table(rows, tied):
    rng = np.random.default_rng(0)
    exposure = rng.standard_normal(rows)
    mediator = 0.6 * exposure + rng.standard_normal(rows)
    time = rng.exponential(size=rows) * np.exp(-0.4 * exposure - 0.6 * mediator)
    columns = {"time": np.ceil(2 * time) if tied else time, "status": (rng.random(rows) < 0.7).astype(int)}
    return pd.DataFrame({**columns, "X": exposure, "M1": mediator}).round(6).sort_values("time", ignore_index=True)


def cox(table):
    options = {"precision": 1e-12, "r_precision": 1e-14}
    return lifelines.CoxPHFitter().fit(table, "time", "status", fit_options=options)


def results(table):
    both, alone = cox(table), cox(table.drop(columns="M1"))
    curve = lifelines.KaplanMeierFitter().fit(table["time"], table["status"]).survival_function_
    return {
        "table": table.to_dict("list"),
        "coefficients": list(both.params_),
        "errors": list(both.standard_errors_),
        "exposure_alone": [alone.params_["X"], alone.standard_errors_["X"]],
        "concordance_of_rounded_exposure": concordance_index(table["time"], -table["X"].round(), table["status"]),
        "kaplan_meier": list(curve.iloc[:, 0].round(12)),
    }


if __name__ == "__main__":
    tables = {"tied": survival_table(120, tied=True), "untied": survival_table(400, tied=False)}
    stored = {"version": lifelines.__version__, **{name: results(table) for name, table in tables.items()}}
    STORED.write_text(json.dumps(stored) + "\n")
