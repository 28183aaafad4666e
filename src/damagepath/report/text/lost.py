"""Whether sequence predicts which designs a series lost, and by what."""

from damagepath.errors import listed
from damagepath.report.tables import Tables
from damagepath.scoring.skill import beyond_libraries, has_skill
from damagepath.scoring.verdicts import correlation, costly_sequences


def lost_designs(tables: Tables, in_full: bool) -> list[str]:
    """A paragraph for each condition with skill, the clearest first; and one for the others."""
    if not tables.mode.series or tables["loss_skill"].empty:
        return []
    skill = tables["loss_skill"]
    skill = skill.assign(useful=has_skill(skill).to_numpy(), clear=beyond_libraries(skill))
    skill["motif"] = skill["condition"].isin(tables["motifs"]["condition"])
    paragraphs = []
    useful = skill[skill["useful"]].sort_values(["clear", "correlation"], ascending=False)
    for _, row in useful.iterrows():
        where, motifs = f" in {row['condition']}" * (len(skill) > 1), tables["motifs"]
        text = f"Sequence predicts the loss of designs{where} with {correlation(row)}"
        text += ". " if row["clear"] else ", but that may be how the libraries differ by chance. "
        if row["clear"] or row["motif"] or in_full:
            text += costly_sequences(row, motifs[motifs["condition"] == row["condition"]])
        paragraphs.append(text.strip())
    if not in_full and len(paragraphs) > 1:
        return [f"{paragraphs[0]} It also predicts some of the loss in {listed(useful['condition'][1:], 2)}."]
    if len(others := skill["condition"][~skill["useful"]]):
        where = f" in {listed(others, 20)}" if paragraphs else " in any condition" * (len(skill) > 1)
        paragraphs.append(f"Sequence predicts next to nothing of which designs lost reads{where}.")
    return paragraphs
