rule write_report:
    """The self-contained report, and the settings that made it."""
    input:
        unpack(report_inputs),
    output:
        page=report(out("report.html"), category="Report"),
        settings=out("effective-config.yaml"),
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
        code=code_digest("write_report.py"),
    script:
        "../../scripts/write_report.py"
