rule library_figures:
    """The figures of the libraries, and of what storage changed."""
    input:
        guard("library_figures"),
        tables=[table(kind) for kind in plan.mode(fitted=False).tables() if kind not in NOT_DRAWN],
        depths=DEPTHS,
        libraries=[of_libraries(kind) for kind in ("positions", "qualities", "lengths", "fragments")],
    output:
        **figure_files("library_figures", FULLEST.library_groups()),
    log:
        log_file("library_figures"),
    benchmark:
        timing_file("library_figures")
    conda:
        SOFTWARE
    resources:
        mem_mb=scaled(600, 60),
        runtime=scaled(5),
    params:
        folder=output_folder,
        groups=FULLEST.library_groups(),
        simulated=plan.config["simulated"],
        code=code_digest("library_figures.py"),
    script:
        "../../scripts/library_figures.py"


rule write_report:
    """The self-contained report, and the settings that made it."""
    input:
        guard("write_report"),
        unpack(report_inputs),
        mixups=table("mixups"),
    output:
        **outputs("write_report") | {"page": report(outputs("write_report")["page"], category="Report")},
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
        folder=output_folder,
        config=plan.config,
        mode=lambda wildcards: asdict(plan.mode(is_fitted())),
        inputs=plan.inputs(),
        wanted=lambda wildcards: [name for job in all_jobs() for name in job.files(plan)],
        request=lambda wildcards: plan.request(),
        code=code_digest("write_report.py"),
    script:
        "../../scripts/write_report.py"
