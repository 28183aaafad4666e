"""`damagepath score`: the expected errors of candidate designs."""

from argparse import Namespace

import pandas as pd

from damagepath.commands.options import check_out_folder
from damagepath.designs.table import read_checked
from damagepath.errors import UsageError
from damagepath.files.atomic import write_text
from damagepath.files.checksums import describe_input
from damagepath.files.tables import write_result
from damagepath.report.pages.score import candidates_in_words, write_score_report
from damagepath.scoring.api import Scorer


def run(options: Namespace) -> int:
    out = options.out
    check_out_folder(out)
    if options.designs.resolve() in {(out / name).resolve() for name in ("scores.tsv", "skill.tsv", "scores.txt")}:
        raise UsageError(f"{options.designs}: the results would overwrite these designs. Choose another --out.")
    designs = read_checked(options.designs, "", "")[0]
    scorer = Scorer(options.model, options.library)
    candidates = designs.set_index("oligo")["sequence"]
    scores = scorer.score(candidates)
    settings, inputs = {"model": options.model, "library": options.library}, [describe_input(options.designs)]
    write_result(scores, out / "scores.parquet", "scores", settings, inputs=inputs)
    write_result(scorer.skill, out / "skill.parquet", "skill", settings)
    summary = f"{scorer}\n{candidates_in_words(scores)}"
    write_text(out / "scores.txt", f"{summary}\n")
    # Named apart from report.html, so that the scores may go into the model's own folder.
    write_score_report(scorer, candidates, scores, out / "scores.html", pd.DataFrame(inputs))
    print(f"{summary}\nThe scores are in {out / 'scores.tsv'}, and the report is {out / 'scores.html'}")
    return 0
