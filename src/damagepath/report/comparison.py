"""The paper's figures beside those of a run on the paper's data."""

import pandas as pd

from damagepath.bundle import RESOURCES
from damagepath.files.tables import read_table, write_result
from damagepath.files.yamlfiles import load_yaml
from damagepath.stored import Stored


def write_comparison(paths: Stored) -> None:
    published = load_yaml(RESOURCES / "published_study.yaml")
    status, fit = read_table(paths["outcome"])["status"], read_table(paths["summary"]).iloc[0]
    grid = read_table(paths["thresholds"]).set_index(["tau", "phi"])
    failures = (status == "baseline_failure").sum()
    ours = {
        "Oligos past coverage QC": failures + fit["n"],
        "Baseline failures": failures,
        "Oligos analysed": fit["n"],
        "Events": fit["events"],
        "Mediators selected": fit["selected"],
        "Significant pathways": fit["significant"],
        "Direct effect (gamma)": fit["gamma"],
        "Summed indirect effect": fit["indirect"],
        "Lambda": fit["lambda"],
        "Held-out C-index": fit["c_index"],
    }
    rows = [(name, value, ours[name]) for name, value in published["figures"].items()]
    rows.append(("Admissible pairs", len(published["working_points"]), grid["admissible"].sum()))
    for point in published["working_points"]:
        own = grid.reindex([(point["tau"], point["phi"])]).iloc[0]
        for column in ("n", "events", "censoring"):
            rows.append((f"tau {point['tau']:g}, phi {point['phi']:g}: {column}", point[column], own[column]))
    write_result(
        pd.DataFrame(rows, columns=["quantity", "published", "this_run"]), paths["comparison"], "comparison", {}
    )
