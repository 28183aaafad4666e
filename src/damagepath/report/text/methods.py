"""A paragraph for the methods of a lab's paper, with this run's own settings."""

from damagepath import __version__
from damagepath.consensus.clusters import MOST_READS
from damagepath.report.tables import Tables
from damagepath.report.text.phrases import Wording, counted, together
from damagepath.settings.schema import Config


def methods(tables: Tables, config: Config) -> str:
    mode, libraries, designs = tables.mode, len(tables["accounting"]), len(tables["designs"])
    source = (
        f"{'Read counts' if mode.counted else 'Reads'} of {libraries} {'library' if libraries == 1 else 'libraries'}"
    )
    sentences = [f"{source} were analysed against {designs:,} designs with damagepath {__version__}."]
    if not mode.counted:
        sentences += _of_reads(config)
    if tables["recovery_libraries"]["needed"].notna().any():
        needed = config["recovery"]["needed"]
        sentences.append(
            f"A file was taken to need {f'{needed:.1%} of its' if needed <= 1 else f'{needed:,.0f}'} designs."
        )
    if mode.series:
        sentences.append("Changes in storage were measured against the baseline, with 95 % intervals over libraries.")
    if mode.weighed:
        sentences.append("Half-lives came from a straight line through the tubes' log amounts, where one fitted.")
    if mode.fitted:
        sentences += _of_model(tables, config)
    return " ".join(sentences)


def _of_reads(config: Config) -> list[str]:
    reads, corrects = config["reads"], config["recovery"]["corrects"]
    usable = f"within {counted(corrects, 'edit')}" if corrects else "if exact"
    steps = [
        *[f"subsampled to at most {reads['subsample']:,} a library (seed {config['seed']})"] * bool(reads["subsample"]),
        *["merged with their mates"] * (reads["mates"] == "merge"),
        f"assigned to the nearest design within an edit distance of {reads['max_distance']:.0%} of its length",
    ]
    return [
        f"Reads were {together(steps)}.",
        *[f"Bases under quality {reads['min_quality']} counted as unknown."] * bool(reads["min_quality"]),
        f"Each design was reconstructed from up to {MOST_READS} of its reads, with a pair hidden Markov model and its "
        f"known length, and counted as usable {usable}.",
    ]


def _of_model(tables: Tables, config: Config) -> list[str]:
    cohort, fit = config["cohort"], config["mediation"]
    failure = (
        "it could no longer be reconstructed"
        if tables.mode.by_loss
        else f"over {cohort['phi']:.1%} of its reads had edits in over {cohort['tau']:.1%} of its length"
    )
    later = f" and {cohort['min_followup_reads']} (or none) at each follow-up" * (not tables.mode.by_loss)
    method = "survHIMA" if fit["method"] == "survhima" else f"Li, Wu and Zhang (2026), preset {fit['preset']}"
    covariates = together(list(tables["predictors"].columns[2:])) or "nothing"
    return [
        f"Oligos needed {cohort['min_baseline_reads']} reads at baseline{later}. An oligo failed when {failure}.",
        f"Pathways from {Wording.of(tables['predictors']).name} to failure were found by the method of {method}, at a "
        f"level of {fit['level']:g}, adjusted for {covariates}.",
    ]


def used_settings(tables: Tables, config: Config) -> Config:
    """Less those that had no bearing on this run."""
    mode = tables.mode
    of_reads, followed = not mode.counted, mode.series and not mode.counted
    bears = {
        **dict.fromkeys(["reads", "seed"], of_reads),
        **dict.fromkeys(["cohort", "thresholds", "checks"], followed),
        "mediation": mode.series,
        "decay": mode.weighed,
        "demo": config["demo"]["enabled"],
        "download": config["designs"].startswith("http") or mode.study or bool(config["download"]["folder"]),
        "simulation": False,
        "outdir": False,
    }
    used = {key: value for key, value in config.items() if bears.get(key, True) and value != ""}
    if mode.series and not mode.fitted:
        used["mediation"] = {key: config["mediation"][key] for key in ("exposure", "covariates")}
    return used
