"""Whether the file can be read, why designs are lost, and how deep to sequence."""

import pandas as pd

from damagepath.errors import listed
from damagepath.recovery.code import MARGINAL, READABLE, UNREADABLE
from damagepath.report.tables import Tables
from damagepath.report.text.answers import Answer
from damagepath.report.text.phrases import counted, rounded, share_below, together

_OPENINGS = {READABLE: "Yes.", MARGINAL: "It is marginal.", UNREADABLE: "No."}
# Of the lost designs or of the usable ones, whichever are fewer.
_WORTHWHILE_GAIN = 0.1
_ALL_READS = "To look for the missing designs in all reads, set `reads.subsample: 0` in a file for `--config`."
_ASSUMPTIONS = (
    "Each design is reconstructed from its reads, its length and the library's error rates. The reads are grouped by "
    "design, which is the best that clustering could do, and fragments are not used. A verdict assumes that the code "
    "detects wrong designs, and that any of the others will do. It is marginal where another draw of reads, or a "
    "plainer decoder, could tip it. The sequences are in `recovery/consensus`."
)


def judged_files(tables: Tables) -> pd.DataFrame:
    """The rows of `recovery/libraries`, worst first, less the libraries whose sequencing failed."""
    libraries = tables["accounting"].query("not shallow")[["library", "input", "sampled"]]
    files = tables["recovery_libraries"].merge(libraries)
    alone, one_file = files["library"].nunique() == 1, files["file"].nunique() == 1
    name = files["library"] if one_file else "file " + files["file"] + ("" if alone else " of " + files["library"])
    spare = (files["margin"] / files["designs"]).fillna(-files["redundancy"])
    return files.assign(name=name, spare=spare).sort_values("spare", kind="stable")


def recovery_answer(tables: Tables) -> Answer:
    files = judged_files(tables)
    worst = files.iloc[0]
    if files["upper_bound"].any():
        text = _bound(files, tables.mode.counted)
    elif len(files) == 1:
        text = f"{_OPENINGS.get(worst['verdict'], '')} {_come_back(worst)}{_code(worst)}. {_causes(worst)}"
    else:
        text = f"{_spread(files)} In {worst['name']}, {_come_back(worst)}{_code(worst)}. {_causes(worst)}"
    if worst["input"] > worst["sampled"] and worst["verdict"] != READABLE:
        text += f" That is from a sample of {worst['sampled']:,} of its {worst['input']:,} reads."
    return Answer("Can the file still be read?", text.strip(), "recovery")


def _come_back(file: pd.Series) -> str:
    how = f"within {counted(file['corrects'], 'edit')}" if file["corrects"] else "exactly"
    return f"{file['usable']:,} of {file['designs']:,} designs ({share_below(1 - file['redundancy'])}) come back {how}"


def _code(file: pd.Series) -> str:
    if pd.isna(file["needed"]):
        spare = f", so an outer code would have had to do without {1 - file['usable'] / file['designs']:.1%} of them"
        return spare * bool(file["redundancy"] > 0.0005)
    margin = f"{file['margin']:,.0f} to spare" if file["margin"] >= 0 else f"{-file['margin']:,.0f} too few"
    return f", and the code needs {file['needed']:,.0f}: {margin}"


def _causes(file: pd.Series) -> str:
    causes = {
        "missing": "no read",
        "few_reads": "too few reads",
        "in_molecules": "an error in the molecules, which no depth mends",
    }
    parts = [
        f"{file[name]:,} {'has' if file[name] == 1 else 'have'} {what}" for name, what in causes.items() if file[name]
    ]
    return f"Of the rest, {together(parts)}." if parts else ""


def _spread(files: pd.DataFrame) -> str:
    kind = "libraries" if files["file"].nunique() == 1 else "files" if files["library"].nunique() == 1 else "cases"
    if files["needed"].isna().any():
        best = files.iloc[-1]
        if files["redundancy"].nunique() == 1:
            return f"The {len(files)} {kind} fare alike."
        return f"At best, in {best['name']}, {share_below(1 - best['redundancy'])} of the designs come back."
    names = {verdict: files["name"][files["verdict"] == verdict] for verdict in _OPENINGS}
    if len(names[READABLE]) == len(files):
        return f"Yes, in all {len(files)} {kind}."
    doubtful = [f"{verdict} in {listed(own, 3)}" for verdict, own in names.items() if verdict != READABLE and len(own)]
    return f"It is readable in {len(names[READABLE]) or 'none'} of the {len(files)} {kind}; {'; '.join(doubtful)}."


def _bound(files: pd.DataFrame, from_counts: bool) -> str:
    worst = files.iloc[0]
    why = "Counts show only which designs are present" if from_counts else "The reads do not span the designs"
    where = f" in {worst['name']}, the worst," * (len(files) > 1)
    most = f"{worst['usable']:,} of {worst['designs']:,} designs ({share_below(1 - worst['redundancy'])})"
    text = f"{why}, which gives an upper bound:{where} at most {most} can come back."
    if pd.isna(worst["needed"]):
        return text
    lost = files["name"][files["verdict"] == UNREADABLE]
    where = f" in {listed(lost, 3)}" * (len(files) > 1)
    verdict = f"so it is unreadable{where}" if len(lost) else "so it may or may not be readable"
    return f"{text} The code needs {worst['needed']:,.0f}, {verdict}."


def depth_advice(tables: Tables) -> str:
    """For the library and file that did worst."""
    files = judged_files(tables)
    file, where = files.iloc[0], f" of {files['library'].iloc[0]}" * (files["library"].nunique() > 1)
    if file["upper_bound"]:
        return ""
    if file["input"] > file["sampled"] and file["depth_basis"] != "no depth" and _may_gain(file):
        return _ALL_READS
    reads, by = f"About {rounded(file['reads_needed'])} reads{where}", ", by extrapolation"
    by *= file["depth_basis"] == "extrapolated"
    if pd.isna(file["needed"]):
        if pd.notna(file["reads_needed"]):
            return f"{reads} would give back nearly all the designs that any depth can{by}."
        if file["few_reads"] + file["missing"] == 0:
            return ""
        more = f"about {share_below(file['usable_if_deeper'] / file['designs'])} of the designs, by extrapolation"
        lost = file["designs"] - file["usable"]
        helps = file["usable_if_deeper"] - file["usable"] > _WORTHWHILE_GAIN * min(lost, file["usable"])
        advice = "Sequence more deeply" if helps else "More reads would help little"
        return f"{advice}: four times the reads{where} would give back {more}."
    if file["depth_basis"] == "no depth":
        return f"No depth{where} will make the file readable: too many designs are absent, or wrong in their molecules."
    if pd.isna(file["reads_needed"]):
        return f"Four times the reads{where} would probably not make the file readable; these cannot tell what would."
    safe = f", and {rounded(file['reads_for_margin'])} a safe margin" if pd.notna(file["reads_for_margin"]) else ""
    return f"{reads} would give the designs that the code needs{by}{safe}."


def _may_gain(file: pd.Series) -> bool:
    return file["depth_basis"] != "measured" if pd.isna(file["needed"]) else file["verdict"] != READABLE


def recovery_details(tables: Tables) -> list[str]:
    if tables.mode.counted:
        return ["A design that has a read may still come back wrong, which only the reads would show."]
    hint = "With `--needed` and `--corrects`, each file gets a verdict."
    hint *= bool(tables["recovery_libraries"]["needed"].isna().all())
    paragraphs = [_ASSUMPTIONS, f"{depth_advice(tables)} {hint}"]
    return [*filter(str.strip, paragraphs), *([agreement(tables["agreement"])] if "agreement" in tables.frames else [])]


def agreement(fates: pd.DataFrame) -> str:
    designs, lost = (fates.set_index("fate")[name] for name in ("designs", "lost"))
    return (
        f"Failure by the paper's thresholds is not the same as loss. Of the {designs['failed']:,} oligos that fail, "
        f"{designs['failed'] - lost['failed']:,} come back at every follow-up. Of the {lost.sum():,} that are lost at "
        f"some follow-up, {lost['failed']:,} count as failures, and coverage QC leaves out {lost['low_coverage']:,}. "
        "To study loss itself, set `cohort.failure: recovery`."
    )
