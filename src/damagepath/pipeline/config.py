"""The config: checked against its schema, and filled in with the schema's defaults."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml
from jsonschema import Draft202012Validator, ValidationError

from damagepath.bundle import ROOT
from damagepath.errors import DamagepathError, UsageError, suggestion
from damagepath.files.textfiles import check_decoded, check_readable, read_text
from damagepath.settings.schema import Config, defaults, schema


class _StrictLoader(yaml.SafeLoader):
    """YAML keeps the last of two equal keys, which would drop a setting without a word."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        seen = set()
        for key, _ in node.value:
            if str(key.value) in seen:
                raise yaml.MarkedYAMLError(problem=f"'{key.value}' is set twice", problem_mark=key.start_mark)
            seen.add(str(key.value))
        return super().construct_mapping(node, deep)


def read_config(path: Path) -> Config:
    """The settings that a file gives, checked, without defaults."""
    try:
        check_readable(path, "the config")
        text = read_text(path)
        check_decoded(path, (line.partition("#")[0] for line in text.splitlines()))
        given = yaml.load(text, _StrictLoader) or {}
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        place = f"{path}, line {mark.line + 1}" if mark else path
        raise UsageError(
            f"{place}: {getattr(error, 'problem', error)}. Write YAML, as `key: value`, indented with spaces."
        ) from None
    except DamagepathError as error:
        raise UsageError(str(error)) from None
    return checked(given, str(path))


def resolve(given: Mapping[str, Any]) -> Config:
    """The effective config. The published study applies only to those who bring no data of their own."""
    config = checked(dict(given), "config")
    demo = config.get("demo", {}).get("enabled")
    if not (demo or any(config.get(key) for key in ("designs", "samples", "counts"))):
        study = read_config(ROOT / "config" / "config.yaml")
        study["samples"] = str(ROOT / study["samples"])
        config = merged(study, {key: value for key, value in config.items() if value != ""})
    config = merged(defaults(), config)
    for key in ("samples", "counts"):
        if demo and config[key]:
            raise UsageError(f"config: the demo simulates its own libraries. Remove either `{key}` or `demo`.")
    sheetless = config["counts"] and config["mode"] == "profile"
    for key in () if demo else ("designs",) if sheetless else ("designs", "samples"):
        if not config[key]:
            raise UsageError(f"config: `{key}` is not set. Give both `designs` and `samples`, or neither.")
    if is_address(config["designs"]) and not config["designs_sha256"]:
        raise UsageError("config: `designs` is an address, so give its checksum as `designs_sha256`.")
    if (config["mediation"]["method"], config["mediation"]["ties"]) == ("survhima", "efron"):
        raise UsageError("config: survHIMA estimates with Breslow ties. Remove `mediation.ties`.")
    if config["amounts"] and config["mode"] == "profile":
        raise UsageError("config: `amounts` belong to an ageing series. Use `damagepath run`, or remove them.")
    if config["decay"]["slope"] and (config["decay"]["efficiency"] or abs(config["decay"]["slope"]) < 2):
        raise UsageError("config: give either `decay.slope`, which is about -3.3, or `decay.efficiency`.")
    if (needed := config["recovery"]["needed"]) > 1 and needed % 1:
        raise UsageError(f"`needed` is {needed:g}. Give a whole number of designs, or a share such as 0.9.")
    if (cohort := config["cohort"])["failure"] == "recovery":
        # Few reads at a follow-up are then a cause of failure, and other thresholds would give the same outcome.
        grid = {"tau": [cohort["tau"]], "phi": [cohort["phi"]]}
        config = merged(config, {"cohort": {"min_followup_reads": 1}, "thresholds": grid})
    return config


def further_inputs(config: Config) -> list[str]:
    """Those whose checksum no step stores with its table."""
    return [path for path in (config["samples"], config["reads"]["cram_reference"]) if path]


def is_address(designs: str) -> bool:
    return designs.startswith(("http://", "https://"))


def merged(base: Mapping[str, Any], changes: Mapping[str, Any]) -> Config:
    result = dict(base)
    for key, value in changes.items():
        both = isinstance(value, Mapping) and isinstance(base.get(key), Mapping)
        result[key] = merged(base[key], value) if both else value
    return result


def checked(given: Any, source: str) -> Config:
    config = _typed(given, schema("config"))
    for error in Draft202012Validator(schema("config")).iter_errors(config):
        raise UsageError(f"{source}: {_explain(error)}")
    return config


def _typed(value: Any, node: Mapping[str, Any]) -> Any:
    """Nested `--config` values arrive as text, and so does 1e-3 in YAML; the schema says what they mean."""
    kind = node.get("type")
    if kind == "object" and (value is None or isinstance(value, Mapping)):
        children, other = node.get("properties", {}), node["additionalProperties"] or {}
        return {str(key): _typed(item, children.get(key, other)) for key, item in (value or {}).items()}
    if kind == "array" and (value is None or isinstance(value, list)):
        return [_typed(item, node["items"]) for item in value or []]
    if kind == "string" and (value is None or type(value) in (int, float) or isinstance(value, Path)):
        return "" if value is None else str(value)
    if kind == "boolean" and isinstance(value, str):
        return {"true": True, "false": False}.get(value.lower(), value)
    if kind in ("integer", "number") and type(value) in (str, float):
        try:
            number = float(value)
            whole = int(number)  # refuses NaN and infinity as well
        except (ValueError, OverflowError):
            return str(value)
        return whole if kind == "integer" and whole == number else number
    return value


def _explain(error: ValidationError) -> str:
    path = [str(part) for part in error.absolute_path]
    node: Any = error.schema
    if error.validator == "additionalProperties":
        given: Any = error.instance
        unknown = next(key for key in given if key not in node["properties"])
        homes = [name for name, section in defaults().items() if isinstance(section, dict) and unknown in section]
        mend = f"It belongs under `{homes[0]}:`." if homes else suggestion(unknown, node["properties"])
        return f"unknown setting '{'.'.join([*path, unknown])}'. {mend}"
    if not path:
        return "this is not a list of settings. Write one `key: value` on each line."
    return f"setting '{'.'.join(path)}': {error.message}. {node.get('description', '')}".rstrip()
