from pathlib import Path

from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.pipeline.plan import Plan
    from damagepath.settings.stages import DownloadSettings
    from damagepath.sources.downloads import fetch_reads, link

    plan, output = Plan(snakemake.config), Path(snakemake.output[0])
    path = Path(plan.download_path(output.name))
    fetch_reads(
        snakemake.wildcards.accession,
        int(snakemake.wildcards.mate),
        snakemake.params.expected_reads,
        path,
        DownloadSettings.of(plan.config),
        plan.downloads(),
    )
    link(path, output)
