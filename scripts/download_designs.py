from pathlib import Path

from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.pipeline.plan import Plan
    from damagepath.settings.stages import DownloadSettings
    from damagepath.sources.downloads import fetch_designs, link

    plan = Plan(snakemake.config)
    path = Path(plan.download_path("designs.fasta"))
    fetch_designs(
        plan.downloads()[str(path)], snakemake.params.sha256, path, DownloadSettings.of(plan.config), plan.downloads()
    )
    link(path, Path(snakemake.output[0]))
