"""The files of a run that come from the network."""

from pathlib import Path

from damagepath.outputs import STEPS
from damagepath.pipeline.plan import Plan
from damagepath.settings.stages import DownloadSettings
from damagepath.sources.downloads import fetch_designs, fetch_reads, link


def download_designs(plan: Plan) -> None:
    path, needed = Path(plan.download_path("designs.fasta")), plan.downloads()
    fetch_designs(needed[str(path)], plan.config["designs_sha256"], path, DownloadSettings.of(plan.config), needed)
    link(path, Path(plan.design_source()))


def download_reads(plan: Plan, accession: str, mate: str) -> None:
    output = Path(plan.out(STEPS["download_reads"]["reads"].format(accession=accession, mate=mate)))
    path, settings = Path(plan.download_path(output.name)), DownloadSettings.of(plan.config)
    fetch_reads(accession, int(mate), plan.expected_reads(accession), path, settings, plan.downloads())
    link(path, output)
