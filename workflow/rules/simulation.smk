rule simulation_batch:
    """Some replicates of one setting, fitted by one method."""
    input:
        guard("simulation_batch"),
    output:
        **outputs("simulation_batch"),
    log:
        log_file("simulation_batch"),
    benchmark:
        timing_file("simulation_batch")
    conda:
        SOFTWARE
    resources:
        mem_mb=scaled(1000),
        runtime=scaled(10 + plan.config["simulation"]["batch"]),
    params:
        seed=plan.config["simulation"]["seed"],
        generator=plan.config["simulation"]["generator"],
        code=code_digest("simulation_batch.py"),
    script:
        "../../scripts/simulation_batch.py"


rule simulation_results:
    """Every measure, with its Monte Carlo error and the published value."""
    input:
        guard("simulation_results"),
        fits=simulation_batches("simulation_fits"),
        effects=simulation_batches("simulation_effects"),
    output:
        **outputs("simulation_results"),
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
    """The figure of selection frequency, FDR and power, Table 1 and Tables S1 to S12."""
    input:
        guard("simulation_figures"),
        results=table("simulation_results"),
    output:
        **outputs("simulation_figures"),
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
        BEGUN,
    localrule: True
