"""How often the intervals of storage miss: in simulated series, and in real replicates that are relabelled as times."""

import numpy as np
import pandas as pd

from benchmarks.common import validation_data
from damagepath.designs.table import load_designs
from damagepath.experiment.exposure import Predictors
from damagepath.settings.stages import DesignSettings
from damagepath.storage.claims import claimed_ageing, claimed_rate_changes
from tests.experiments import relabelled_replicates, storage_of
from tests.simulators.tubes import Treatment, simulate_experiment
from tests.worlds import predictor_table

SEEDS = range(4000, 4400)
PLANS = {
    "1 replicate": {"replicates": 1},
    "1 replicate and a control": {"replicates": 1, "control": True},
    "3 replicates": {"replicates": 3},
}
STEP = Treatment(share_slope=-0.1, rate_slope=0.1, rate_change=0.2)


def simulated(seed, plan):
    null, step = (storage_of(simulate_experiment({"": given}, seed, **plan)) for given in (Treatment(), STEP))
    share, rate = step.shares.iloc[0], step.storage.set_index("measure").loc["errors"]
    claims = null.shares["claimed"].sum() + len(claimed_ageing(null.storage)) + len(claimed_rate_changes(null.storage))
    return {
        "share covered": share["low"] <= STEP.share_slope <= share["high"],
        "rate covered": rate["change_low"] <= STEP.rate_change + STEP.rate_slope**2 / 2 <= rate["change_high"],
        "its slope covered": rate["exposure_change_low"] <= STEP.rate_slope <= rate["exposure_change_high"],
        "false claim": claims > 0,
        "share claimed": share["claimed"],
    }


def falsely_ranked(seed):
    alike = simulate_experiment(dict.fromkeys("abcd", Treatment(drift=0.1, lost=0.01)), seed)
    found = storage_of(alike)
    return found.conditions["worse"].any(), found.loss["unlike"].ne("").any()


def real():
    folder = validation_data() / "ageing-counts/preservatives"
    designs = load_designs(folder / "designs.fasta.gz", DesignSettings.default())[0]
    counts = pd.read_csv(folder / "counts.tsv.gz", sep="\t", index_col=0).rename(str).loc[designs["oligo"]]
    predictors = Predictors.of(predictor_table(designs), designs["oligo"])
    found = list(relabelled_replicates(pd.read_csv(folder / "samples.tsv", sep="\t"), counts, predictors))
    shares, loss = pd.concat(each.shares for each in found), pd.concat(each.loss[1:] for each in found)
    missed = [(table["low"] * table["high"] > 0).mean() for table in (shares, loss)]
    print(f"Real, {len(shares)} series: {missed[0]:.1%} of the intervals of shares miss 0, and {missed[1]:.1%} of loss")
    print(f"Claimed in {shares['claimed'].sum()}")


if __name__ == "__main__":
    rows = {name: pd.DataFrame(simulated(seed, plan) for seed in SEEDS).mean() for name, plan in PLANS.items()}
    print(f"Simulated, in % of {len(SEEDS)} series\n{(100 * pd.DataFrame(rows).T).round(1).to_string()}")
    worse, odd = np.mean([falsely_ranked(seed) for seed in SEEDS[:200]], axis=0)
    print(f"Four conditions that are alike: one is called worse in {worse:.1%}, and a tube unlike in {odd:.1%}")
    real()
