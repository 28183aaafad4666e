rule download_designs:
    """The design file, by its address and SHA-256."""
    input:
        guard("download_designs"),
    output:
        **outputs("download_designs"),
    log:
        log_file("download_designs"),
    benchmark:
        timing_file("download_designs")
    localrule: True
    conda:
        SOFTWARE
    resources:
        downloads=1,
        mem_mb=scaled(300),
        runtime=scaled(30),
    params:
        sha256=plan.config["designs_sha256"],
        code=code_digest("download_designs.py"),
    script:
        "../../scripts/download_designs.py"


rule download_reads:
    """One mate of a run. Addresses are no parameter, since another mirror serves the same file."""
    input:
        guard("download_reads"),
    output:
        **outputs("download_reads"),
    log:
        log_file("download_reads"),
    benchmark:
        timing_file("download_reads")
    localrule: True
    conda:
        SOFTWARE
    resources:
        downloads=1,
        mem_mb=scaled(300),
        runtime=scaled(240),
    params:
        expected_reads=lambda wildcards: plan.expected_reads(wildcards.accession),
        code=code_digest("download_reads.py"),
    script:
        "../../scripts/download_reads.py"


rule simulate_pool:
    """The demo's random designs, and the pathways that it should find."""
    input:
        guard("simulate_pool"),
    output:
        **outputs("simulate_pool"),
    log:
        log_file("simulate_pool"),
    benchmark:
        timing_file("simulate_pool")
    conda:
        SOFTWARE
    resources:
        mem_mb=scaled(500),
        runtime=scaled(5),
    params:
        folder=output_folder,
        settings=plan.settings(stages.PoolSettings),
        simulator=plan.settings(stages.SimulatorSettings),
        own_designs=bool(plan.config["designs"]),
        code=code_digest("simulate_pool.py"),
    script:
        "../../scripts/simulate_pool.py"


rule simulate_library:
    """One library of the demo, and the truth of each read."""
    input:
        guard("simulate_library"),
        designs=SERIES["designs"],
    output:
        **outputs("simulate_library"),
    log:
        log_file("simulate_library"),
    benchmark:
        timing_file("simulate_library")
    conda:
        SOFTWARE
    resources:
        mem_mb=scaled(700, 100),
        runtime=scaled(15),
    params:
        folder=output_folder,
        settings=plan.settings(stages.SimulatorSettings),
        code=code_digest("simulate_library.py"),
    script:
        "../../scripts/simulate_library.py"
