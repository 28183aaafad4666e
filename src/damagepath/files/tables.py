"""Parquet tables with their format version and settings, and TSV copies for spreadsheets."""

import json
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
from pyarrow.csv import WriteOptions, write_csv

from damagepath import __version__
from damagepath.errors import DamagepathError
from damagepath.files.atomic import atomic_path
from damagepath.files.schemas import FORMAT_VERSION, OPTIONAL, SCHEMAS

if TYPE_CHECKING:
    from _typeshed import DataclassInstance

    Settings = Mapping[str, Any] | DataclassInstance

_KEY = b"damagepath"
_CODED = ("status", "oligo", "strand", "type")
# A spreadsheet runs a cell that begins with one of these as a formula.
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def write_table(frame: pd.DataFrame, path: str | Path, kind: str, settings: "Settings", **facts: Any) -> None:
    """Write the columns of the `kind` of table, and after them any others that the frame has."""
    schema = SCHEMAS[kind]
    columns = {
        field.name: pa.array(frame[field.name], from_pandas=True).cast(field.type)
        if len(frame)
        else pa.array([], field.type)
        for field in schema
        if field.name in frame or field.name not in OPTIONAL[kind]
    }
    columns |= {name: pa.array(frame[name], from_pandas=True) for name in frame if name not in columns}
    with atomic_path(path) as temporary:
        table = pa.table(columns).replace_schema_metadata(_metadata(kind, settings, facts))
        pq.write_table(table, temporary, compression="zstd")


@contextmanager
def table_writer(
    path: str | Path, kind: str, settings: "Settings", facts: Mapping[str, Any] | None = None
) -> Iterator[Callable[[pa.RecordBatch], None]]:
    """A function that appends a batch of columns. `facts` is stored as it stands when the block ends."""
    schema = SCHEMAS[kind]
    # Text that repeats may come as a dictionary, which saves hashing it. It is stored, and read, as text.
    coded = pa.dictionary(pa.int32(), pa.string())
    schema = pa.schema(field.with_type(coded) if field.name in _CODED else field for field in schema)
    rising = [name for name in ("read", "record") if name in schema.names]
    unique = (*rising, "sequence", "insert")
    repetitive = [
        field.name for field in schema if field.name not in unique and (field.name, kind) != ("quality", "reads")
    ]
    with (
        atomic_path(path) as temporary,
        pq.ParquetWriter(
            temporary,
            schema,
            compression="lz4",
            use_dictionary=repetitive,
            column_encoding=dict.fromkeys(rising, "DELTA_BINARY_PACKED"),
            write_statistics=["read"],
            store_schema=False,
        ) as writer,
    ):
        yield lambda columns: writer.write_batch(columns.cast(schema))
        writer.add_key_value_metadata(_metadata(kind, settings, facts or {}))


def read_metadata(path: str | Path) -> dict[str, Any]:
    """What a table says of itself. One from a later release is refused."""
    try:
        stored = json.loads((pq.read_metadata(path).metadata or {}).get(_KEY, b"{}"))
    except pa.ArrowInvalid:
        raise DamagepathError(f"{path}: the table is damaged. Delete it, and run again to remake it.") from None
    if stored.get("format_version", FORMAT_VERSION) > FORMAT_VERSION:
        raise DamagepathError(f"{path}: written by damagepath {stored['version']}, in a newer format. Upgrade.")
    return stored


def read_table(path: str | Path, columns: list[str] | None = None, **options: Any) -> pd.DataFrame:
    read_metadata(path)
    with pq.ParquetFile(path, **options) as file:
        return file.read(columns, use_threads=False).to_pandas(use_threads=False)


def read_batches(
    path: str | Path, rows: int, columns: list[str] | None = None, coded: list[str] | None = None
) -> Iterator[pa.RecordBatch]:
    """The `coded` columns come as dictionaries, which is faster for text that repeats."""
    read_metadata(path)
    with pq.ParquetFile(path, pre_buffer=False, read_dictionary=coded) as file:
        yield from file.iter_batches(rows, columns=columns, use_threads=False)


def write_tsv(frame: pd.DataFrame, path: str | Path) -> None:
    """Text that a spreadsheet would run as a formula gets an apostrophe before it."""
    header = frame[:0].rename(columns=_defused).to_csv(sep="\t", index=False, lineterminator="\n").encode()
    cells = pa.table({str(place): _cells(column) for place, (_, column) in enumerate(frame.items())})
    with atomic_path(path) as temporary, temporary.open("wb") as file:
        file.write(header)
        try:
            # Ten times as fast as pandas, but it quotes either all text or none.
            write_csv(cells, file, WriteOptions(include_header=False, delimiter="\t", quoting_style="none"))
        except pa.ArrowInvalid:
            file.seek(len(header))
            file.truncate()
            cells.to_pandas().to_csv(file, sep="\t", index=False, header=False, lineterminator="\n")


def write_result(frame: pd.DataFrame, path: str | Path, kind: str, settings: "Settings", **facts: Any) -> None:
    """A table for people as well: Parquet, and TSV under the same name."""
    write_table(frame, path, kind, settings, **facts)
    write_tsv(read_table(path), Path(path).with_suffix(".tsv"))


def _cells(column: pd.Series) -> pa.Array:
    if column.dtype.kind not in "fiu":
        codes, values = pd.factorize(column)
        return pa.array([str(_defused(value)) for value in values], pa.string()).take(pa.array(codes, mask=codes < 0))
    text = pa.array(column, from_pandas=True).cast(pa.string())
    if column.dtype.kind != "f":
        return text
    # With its point, a column of whole values is still read back as one of decimals.
    whole = pc.ascii_is_decimal(pc.ascii_ltrim(text, "-"))
    return pc.if_else(whole, pc.binary_join_element_wise(text, "0", "."), text)


def _defused(value: object) -> object:
    return f"'{value}" if isinstance(value, str) and value.startswith(_FORMULA_STARTS) else value


def _metadata(kind: str, settings: "Settings", facts: Mapping[str, Any]) -> dict[bytes, bytes]:
    plain = dict(settings) if isinstance(settings, Mapping) else asdict(settings)
    stored = {"table": kind, "format_version": FORMAT_VERSION, "version": __version__, "settings": plain}
    return {_KEY: json.dumps({**stored, **facts}, sort_keys=True, default=str).encode()}
