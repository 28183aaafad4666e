rule simulation_batch:
    """Some replicates of one setting, fitted by one method."""
    output:
        fits=out("simulation/batches/{setting}/{method}-{first,[0-9]+}-{stop,[0-9]+}.fits.parquet"),
        effects=out("simulation/batches/{setting}/{method}-{first,[0-9]+}-{stop,[0-9]+}.effects.parquet"),
    log:
        log_file("simulation_batch/{setting}/{method}/{first}/{stop}"),
    benchmark:
        timing_file("simulation_batch/{setting}/{method}/{first}/{stop}")
    conda:
        SOFTWARE
    resources:
        mem_mb=scaled(1000),
        runtime=scaled(10 + plan.config["simulation"]["batch"]),
    params:
        seed=plan.config["simulation"]["seed"],
        code=code_digest("simulation_batch.py"),
    script:
        "../../scripts/simulation_batch.py"


rule simulation_results:
    """Every measure, with its Monte Carlo error and the published value."""
    input:
        fits=simulation_batches("fits"),
        effects=simulation_batches("effects"),
    output:
        out("simulation/results.parquet"),
        out("simulation/results.tsv"),
    log:
        log_file("simulation_results"),
    benchmark:
        timing_file("simulation_results")
    conda:
        SOFTWARE
    resources:
        mem_mb=scaled(800),
        runtime=scaled(5),
    params:
        settings=plan.settings(stages.StudySettings),
        code=code_digest("simulation_results.py"),
    script:
        "../../scripts/simulation_results.py"


rule simulation_figures:
    """The FDR and power figure, Table 1 and Tables S1 to S12."""
    input:
        rules.simulation_results.output[0],
    output:
        out("simulation/tables.md"),
        multiext(out("simulation/fdr_power"), ".png", ".pdf", ".tsv"),
    log:
        log_file("simulation_figures"),
    benchmark:
        timing_file("simulation_figures")
    conda:
        SOFTWARE
    resources:
        mem_mb=scaled(600),
        runtime=scaled(5),
    params:
        code=code_digest("simulation_figures.py"),
    script:
        "../../scripts/simulation_figures.py"


rule simulation:
    """The paper's simulation study."""
    input:
        rules.simulation_figures.output,
    localrule: True
