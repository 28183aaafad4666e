rule begin:
    """The folder's record of what we write in it. `OutputFolder.beginning` says when this runs again."""
    output:
        BEGUN,
    log:
        out(f"{STATE}/begin.log"),
    localrule: True
    conda:
        SOFTWARE
    script:
        "../../scripts/begin.py"
