"""For the report of a run: which designs each condition lost."""

import pandas as pd

from damagepath.files.tables import read_table, write_result
from damagepath.scoring.lessons import loss_skill, motif_table
from damagepath.scoring.loss import learn_loss
from damagepath.scoring.series import FEWEST_IN_SERIES, share_series


def write_lost_designs(designs: str, accounting: str, depths: str, skill_path: str, motifs_path: str) -> None:
    skill, motifs = [], []
    for series in share_series(read_table(designs), read_table(accounting), read_table(depths)).values():
        if len(series.designs) >= FEWEST_IN_SERIES:
            learnt = learn_loss(series)
            skill.append(loss_skill(learnt))
            motifs += motif_table(learnt).to_dict("records")
    write_result(pd.DataFrame(skill), skill_path, "loss_skill", {})
    write_result(pd.DataFrame(motifs), motifs_path, "motifs", {})
