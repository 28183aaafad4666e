rule write_report:
    """The self-contained report, and the settings that made it."""
    input:
        guard("write_report"),
        unpack(report_inputs),
    output:
        page=report(outputs("write_report")["page"], category="Report"),
        settings=outputs("write_report")["settings"],
        finished=out(FINISHED),
    log:
        log_file("write_report"),
    benchmark:
        timing_file("write_report")
    conda:
        SOFTWARE
    resources:
        mem_mb=scaled(900, 30),
        runtime=scaled(5),
    params:
        config=plan.config,
        inputs=plan.inputs(),
        wanted=lambda wildcards: [name for job in all_jobs() for name in job.files()],
        request=lambda wildcards: plan.request(),
        code=code_digest("write_report.py"),
    script:
        "../../scripts/write_report.py"
