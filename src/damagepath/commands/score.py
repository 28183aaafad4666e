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
from damagepath.outputs import COMMANDS
from damagepath.pipeline.folder import OutputFolder
from damagepath.progress import TERMINAL
from damagepath.report.pages.score import write_score_report
from damagepath.report.text.scores import first_screen
from damagepath.scoring.choice import best_of_each, checked_slots
from damagepath.scoring.model import ScoreModel


def run(options: Namespace) -> int:
    out = options.out
    check_out_folder(out)
    folder = OutputFolder(out, [options.designs])
    folder.check(name for key, name in COMMANDS["score"].items() if options.slot or not key.startswith("choices"))
    if options.by and not options.slot:
        raise UsageError("--by says how the best of each slot is chosen. Add --slot, or leave it out.")
    designs = read_checked(options.designs, "", "")[0]
    candidates = designs.set_index("oligo")["sequence"]
    slots = _slots(options.designs, designs, options.slot) if options.slot else None
    model = ScoreModel(options.model, options.library, options.condition)
    criteria, scores = model.criteria(options.by), model.score(candidates)
    choices = None if slots is None else best_of_each(scores, candidates, slots, criteria)
    settings = {name: getattr(options, name) for name in ("model", "library", "condition", "slot", "by")}
    inputs = [describe_input(options.designs)]
    screen = first_screen(model, scores, choices, criteria)
    files = {key: out / name for key, name in COMMANDS["score"].items()}
    with folder.replacing("score"):
        write_result(scores, files["scores"], "scores", settings, inputs=inputs)
        write_result(model.skill, files["skill"], "skill", settings)
        for kind, table in (("motifs", model.motifs if "loss" in scores else None), ("choices", choices)):
            if table is not None:
                write_result(table, files[kind], kind, settings)
        write_text(files["text"], f"{model}\n\n{screen}\n")
        write_score_report(model, candidates, scores, choices, screen, files["page"], pd.DataFrame(inputs))
    TERMINAL.clear()
    print(f"{screen}\nThe scores are in {files['scores_tsv']}, and the report is {files['page']}")
    return 0


def _slots(path: Path, designs: pd.DataFrame, column: str) -> pd.Series:
    others = [name for name in designs if name not in ("oligo", "sequence")]
    if not (found := [name for name in others if name == column] or [n for n in others if n.lower() == column.lower()]):
        mend = suggestion(column, others) if others else "Give a sheet with the columns name, sequence and that one."
        raise UsageError(f"{path}: there is no column '{column}' beside the names and sequences. {mend}")
    return checked_slots(designs[found[0]], designs["oligo"], f"{path}: ").map(str)
