usage:
  mandatory-flags:
    desc: Install the damagepath package beside Snakemake first; config/README.md says how.
    flags:
  software-stack-deployment:
    conda: true
    apptainer: false
    apptainer+conda: false
  report: true
