"""`damagepath score`: the expected errors and loss of candidate designs."""

from argparse import Namespace
from pathlib import Path

import pandas as pd

from damagepath.commands.options import check_out_folder
from damagepath.designs.table import read_checked
from damagepath.errors import UsageError, suggestion
from damagepath.files.atomic import write_text
from damagepath.files.checksums import describe_input
from damagepath.files.tables import write_result
from damagepath.progress import TERMINAL
from damagepath.report.pages.score import write_score_report
from damagepath.report.text.scores import first_screen
from damagepath.scoring.api import Scorer
from damagepath.scoring.choice import best_of_each, checked_slots

_OUTPUTS = ("scores.tsv", "skill.tsv", "motifs.tsv", "choices.tsv", "scores.txt")


def run(options: Namespace) -> int:
    out = options.out
    check_out_folder(out)
    if options.designs.resolve() in {(out / name).resolve() for name in _OUTPUTS}:
        raise UsageError(f"{options.designs}: the results would overwrite these designs. Choose another --out.")
    if options.by and not options.slot:
        raise UsageError("--by says how the best of each slot is chosen. Add --slot, or leave it out.")
    designs = read_checked(options.designs, "", "")[0]
    candidates = designs.set_index("oligo")["sequence"]
    slots = _slots(options.designs, designs, options.slot) if options.slot else None
    scorer = Scorer(options.model, options.library, options.condition)
    criteria, scores = scorer._criteria(options.by), scorer.score(candidates)
    choices = None if slots is None else best_of_each(scores, candidates, slots, criteria)
    settings = {name: getattr(options, name) for name in ("model", "library", "condition", "slot", "by")}
    inputs = [describe_input(options.designs)]
    write_result(scores, out / "scores.parquet", "scores", settings, inputs=inputs)
    write_result(scorer.skill, out / "skill.parquet", "skill", settings)
    for kind, table in (("motifs", scorer.motifs if "loss" in scores else None), ("choices", choices)):
        if table is not None:
            write_result(table, out / f"{kind}.parquet", kind, settings)
        else:  # an earlier command's would pass for this one's
            for suffix in ("parquet", "tsv"):
                (out / f"{kind}.{suffix}").unlink(missing_ok=True)
    screen = first_screen(scorer, scores, choices, criteria)
    write_text(out / "scores.txt", f"{scorer}\n\n{screen}\n")
    # Named apart from report.html, so that the scores may go into the model's own folder.
    write_score_report(scorer, candidates, scores, choices, screen, out / "scores.html", pd.DataFrame(inputs))
    TERMINAL.clear()
    print(f"{screen}\nThe scores are in {out / 'scores.tsv'}, and the report is {out / 'scores.html'}")
    return 0


def _slots(path: Path, designs: pd.DataFrame, column: str) -> pd.Series:
    others = [name for name in designs if name not in ("oligo", "sequence")]
    if not (found := [name for name in others if name == column] or [n for n in others if n.lower() == column.lower()]):
        mend = suggestion(column, others) if others else "Give a sheet with the columns name, sequence and that one."
        raise UsageError(f"{path}: there is no column '{column}' beside the names and sequences. {mend}")
    return checked_slots(designs[found[0]], designs["oligo"], f"{path}: ").map(str)
