"""The schemas of the config and the sample sheet, which hold every default."""

import copy
from collections.abc import Mapping
from functools import cache
from typing import Any

import yaml

from damagepath.bundle import ROOT
from damagepath.files.yamlfiles import load_yaml

# Settings as YAML has them. Stages get the typed objects of `stages.py` instead.
Config = dict[str, Any]


@cache
def schema(name: str) -> dict[str, Any]:
    return load_yaml(ROOT / "workflow" / "schemas" / f"{name}.schema.yaml")


def defaults(node: Mapping[str, Any] | None = None) -> Config:
    properties = (node or schema("config"))["properties"]
    return {
        key: copy.deepcopy(child["default"]) if "default" in child else defaults(child)
        for key, child in properties.items()
    }


def as_yaml(config: Config) -> str:
    return yaml.safe_dump(config, sort_keys=False, allow_unicode=True, default_flow_style=None)
