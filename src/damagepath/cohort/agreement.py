"""How the paper's failures agree with the designs that cannot be reconstructed."""

import numpy as np

from damagepath.files.tables import write_result
from damagepath.stored import Stored

FATES = ("failed", "survived", "baseline_failure", "low_coverage")


def write_agreement(stored: Stored) -> None:
    """Of replicates, one that gives a design back is enough."""
    followups = stored.read("visits").query("role == 'followup'")[["library", "time"]]
    designs = stored.read("recovery_designs", ["library", "oligo", "cause"]).merge(followups)
    lost = designs["cause"].notna().groupby([designs["oligo"], designs["time"]]).all().groupby("oligo").any()
    outcome = stored.read("outcome").set_index("oligo")
    analysed = np.where(outcome["event"].eq(True).fillna(False), "failed", "survived")
    fate = outcome["status"].mask(outcome["status"] == "analysed", analysed)
    table = lost.groupby(fate).agg(designs="size", lost="sum").reindex(FATES, fill_value=0)
    write_result(table.reset_index(names="fate"), stored["agreement"], "agreement", {})
