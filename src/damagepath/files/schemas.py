"""The columns of every table through which stages meet, as resources/tables.yaml declares them."""

import pyarrow as pa

from damagepath.bundle import RESOURCES
from damagepath.files.yamlfiles import load_yaml

FORMAT_VERSION = 1
RATES = ["deletion_rate", "substitution_rate", "insertion_rate"]

_TYPES = {"text": pa.string(), "int": pa.int64(), "small": pa.int32(), "float": pa.float64(), "bool": pa.bool_()}
SECTIONS = load_yaml(RESOURCES / "tables.yaml")
SCHEMAS = {
    name: pa.schema((column, _TYPES[kind]) for column, (kind, *_) in table["columns"].items())
    for section in SECTIONS.values()
    for name, table in section.items()
}
# The columns that a table has only where its input allows them.
OPTIONAL = {
    name: {column for column, declared in table["columns"].items() if "optional" in declared[2:]}
    for section in SECTIONS.values()
    for name, table in section.items()
}
