"""Sentences about a model's skill, which `Scorer` and the reports share."""

import pandas as pd

from damagepath.errors import listed
from damagepath.scoring.skill import beyond_libraries, has_skill


def errors_verdict(skill: pd.DataFrame, source: str) -> str:
    useful = has_skill(skill)
    if not useful.any():
        return f"Sequence predicts next to nothing of the errors in the {source}: do not choose designs by it."
    if not useful["errors"]:
        only = listed(useful.index[useful])
        return f"Sequence predicts next to nothing of the errors in the {source}, except for {only}."
    but = f", but next to nothing of their {' or '.join(useful.index[~useful])}" * (not useful.all())
    return f"Sequence predicts part of the errors in the {source}{but}."


def loss_verdict(skill: pd.DataFrame) -> str:
    """Of the one row for loss."""
    where = f" in {skill['condition'].item()}" * bool(skill["condition"].item())
    if not has_skill(skill).item():
        return f"Sequence predicts next to nothing of which designs lost reads{where}: do not choose designs by that."
    but = ", but that may be how the libraries differ by chance, and need not recur"
    return f"Sequence predicts part of which designs lost reads{where}{but * (not beyond_libraries(skill).item())}."


def correlation(row: pd.Series) -> str:
    return f"a correlation of {row['correlation']:z.2f} (95 % interval {row['low']:z.2f} to {row['high']:z.2f})"


def skill_line(row: pd.Series) -> str:
    ceiling = f"The noise of the reads allows {row['ceiling']:.2f}; " * bool(pd.notna(row["ceiling"]))
    text = (
        f"{row['measure'].capitalize()}: {correlation(row)} on held-out designs. {ceiling}GC alone gives "
        f"{row['gc_rule']:.2f}, and the longest homopolymer {row['homopolymer_rule']:.2f}."
    )
    if row["measure"] == "loss":
        text += (
            f" The worst 2 % are found with an AUROC of {row['auroc']:.2f} ({row['auroc_low']:.2f} to "
            f"{row['auroc_high']:.2f}), and by GC alone with {row['auroc_gc']:.2f}."
        )
    return text


def costly_sequences(row: pd.Series, motifs: pd.DataFrame) -> str:
    """For a condition in which sequence predicts loss."""
    if len(motifs):
        named = (
            f"{motif.motif} {motif.place} ({motif.exact_designs:,} designs have it)" for motif in motifs.itertuples()
        )
        return f"Avoid {listed(named, 3)}, and near copies of {'those motifs' if len(motifs) > 1 else 'that motif'}."
    if row["gc_rule"] > row["correlation"] / 2:
        return f"No motif stands out; designs with {'less' if row['gc_slope'] > 0 else 'more'} GC lost more."
    return "No motif stands out; many trinucleotides each have a small part."
