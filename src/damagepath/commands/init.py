"""`damagepath init`: a config and a sample sheet to fill in."""

import json
from argparse import Namespace
from collections.abc import Iterator, Mapping
from typing import Any

from damagepath.errors import UsageError
from damagepath.files.atomic import write_text
from damagepath.settings.schema import schema

_SHEET = """\
# One row for each read file, with its path relative to this sheet. Rows that share a library are pooled.
# Time 0 is the baseline. The role `control` marks an unaged library that stays out of the outcome.
# Libraries of one condition and time are replicates. A baseline or control without a condition serves all.
library\ttime\treads\treads2\trole\tcondition
day0\t0\treads/day0.fastq.gz\t\t\t
day7\t7\treads/day7.fastq.gz\t\t\t
"""
_HEAD = """\
# Paths are relative to this file.
designs: designs.fasta
samples: samples.tsv

# Every other setting stands below with its default. To change one, remove the # before it.
"""
_NOT_OFFERED = {"designs", "designs_sha256", "samples", "outdir", "simulation", "demo"}


def run(options: Namespace) -> int:
    properties = {key: node for key, node in schema("config")["properties"].items() if key not in _NOT_OFFERED}
    config, sheet = options.folder / "config.yaml", options.folder / "samples.tsv"
    for path in (config, sheet):
        if path.exists():
            raise UsageError(
                f"{path}: this file exists already, and is left as it is. Move it, or name another folder."
            )
    write_text(config, _HEAD + "\n".join(_commented(properties, "")) + "\n")
    write_text(sheet, _SHEET)
    print(f"Wrote {config} and {sheet}. Fill them in, then run: damagepath check --config {config}")
    return 0


def _commented(properties: Mapping[str, Any], indent: str) -> Iterator[str]:
    for key, node in properties.items():
        if "properties" in node:
            yield from ("", f"{key}:", *_commented(node["properties"], "  "))
        else:
            choices = f" One of: {', '.join(node['enum'])}." if "enum" in node else ""
            yield f"{indent}## {node['description']}{choices}"
            yield f"{indent}#{key}: {json.dumps(node['default'])}"
