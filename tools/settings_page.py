"""Write config/README.md from the config schema: python -m tools.settings_page"""

import json

from damagepath.bundle import ROOT
from damagepath.settings.schema import schema

HEAD = """\
# Settings

Give settings in a YAML file: `damagepath run --config FILE`, or `snakemake --configfile FILE`.
`damagepath init` writes one to start from. An unknown key is an error.

With neither `designs` nor `samples`, Snakemake runs the published study of `config.yaml`. With both, nothing
of that study is downloaded or assumed. [Your own data](../docs/own-data.md) describes the two files.

The workflow needs the `damagepath` package beside Snakemake: `pip install .` in the checkout.

| Setting | Default | Meaning |
|---|---|---|
"""


def rows(properties, prefix=""):
    for key, node in properties.items():
        if "properties" in node:
            yield from rows(node["properties"], f"{key}.")
        else:
            choices = f" One of: {', '.join(node['enum'])}." if "enum" in node else ""
            yield f"| `{prefix}{key}` | `{json.dumps(node['default'])}` | {node['description']}{choices} |\n"


def page():
    return HEAD + "".join(rows(schema("config")["properties"]))


if __name__ == "__main__":
    (ROOT / "config" / "README.md").write_text(page())
