"""Scores on real pools, beside plain references."""

import numpy as np
import pandas as pd

from damagepath.designs.table import load_designs
from damagepath.files.schemas import SCHEMAS
from damagepath.files.tables import read_table, write_table
from damagepath.scoring.series import share_series
from damagepath.settings.stages import DesignSettings
from tests.helpers import read_stage


def counted_series(folder, designs=None):
    """Of a folder of `ageing-counts`, without the workflow."""
    pool = load_designs((designs or folder) / "designs.fasta.gz", DesignSettings.default())[0]
    counts = pd.read_csv(folder / "counts.tsv.gz", sep="\t", dtype={"design": str}).rename(columns={"design": "oligo"})
    sheet = pd.read_csv(folder / "samples.tsv", sep="\t")
    sheet = sheet.assign(role=np.where(sheet["time"], "followup", "baseline"))
    sheet["shallow"] = counts[sheet["library"]].sum().to_numpy() < 20_000
    return share_series(pool, sheet, counts.melt("oligo", var_name="library", value_name="reads"))


def published_worst(folder, oligos):
    table = pd.read_csv(folder / "published-efficiency.tsv.gz", sep="\t", dtype={"design": str}).set_index("design")
    return (table["efficiency"].reindex(oligos) <= table["efficiency"].quantile(0.02)).to_numpy()


def model_folder(folder, designs, reads):
    """As much of a profile as `Scorer` reads."""
    paths = read_stage(folder, designs, reads)
    known = read_table(paths["counts"]).assign(time=0, role="baseline", condition="", shallow=False)
    accounting = known.reindex(columns=SCHEMAS["accounting"].names)
    write_table(accounting, folder / "accounting.parquet", "accounting", {})
    for kind in ("alignments", "errors", "unknown", "distances"):
        place = folder / ("libraries/library/distances.parquet" if kind == "distances" else f"{kind}/library.parquet")
        place.parent.mkdir(parents=True)
        place.symlink_to(paths[kind])
    return folder


def ridge_on_3_mers(sequences, target, learnt):
    """With the penalty of best leave-one-out error."""
    words = pd.DataFrame([pd.Series([s[k : k + 3] for k in range(len(s) - 2)]).value_counts() for s in sequences])
    columns = words.fillna(0).to_numpy()
    columns = (columns - columns[learnt].mean(axis=0)) / columns[learnt].std(axis=0)
    (left, sizes, right), y = (
        np.linalg.svd(columns[learnt], full_matrices=False),
        target[learnt] - target[learnt].mean(),
    )

    def error(penalty):
        kept = sizes**2 / (sizes**2 + penalty)
        return np.sum(((y - left @ (kept * (y @ left))) / (1 - left**2 @ kept)) ** 2)

    return columns @ right.T @ (sizes / (sizes**2 + min(np.geomspace(0.1, 1e5, 25), key=error)) * (y @ left))


def sub_pools_left_out(errors):
    """For each sub-pool, the correlation with its deletions of our scores and of the ridge, learnt on the others."""
    training, found = errors.training, {}
    pools, deep = training.oligos.str.rsplit("_", n=1).str[0].to_numpy(), training.reads >= 10
    observed = training.sums[:, 0] / np.maximum(training.reads, 1)
    for name in np.unique(pools):
        judged = deep & (pools == name)
        ours = errors.predicted((pools != name) & (training.reads > 0), judged)[:, 0]
        ridge = ridge_on_3_mers(training.counts.sites.sequences, observed, deep & (pools != name))[judged]
        found[name] = np.corrcoef([observed[judged], ours, ridge])[0, 1:]
    return pd.DataFrame(found, ["ours", "ridge"]).T


def in_groups_of_four(merit, outcome, draws=200):
    """The mean outcome of the best of each random group, and of all."""
    rng = np.random.default_rng(0)
    groups = np.vstack([rng.permutation(len(merit))[: len(merit) // 4 * 4].reshape(-1, 4) for _ in range(draws)])
    return outcome[groups[np.arange(len(groups)), merit[groups].argmax(axis=1)]].mean(), outcome.mean()
