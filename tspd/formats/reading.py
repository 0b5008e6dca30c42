"""One way in for every instance file."""

from pathlib import Path

from tspd.formats.benchmark import parse_benchmark
from tspd.formats.report import AmbiguousColumns, ColumnChoice, Columns, Reading
from tspd.formats.text import MAX_BYTES, FilePath, check_length, decode, read_bytes
from tspd.instance import Instance

__all__ = [
    "MAX_BYTES",
    "AmbiguousColumns",
    "ColumnChoice",
    "Columns",
    "Reading",
    "parse_instance",
    "read_file",
    "read_instance",
]


def read_instance(path: FilePath, *, columns: Columns | None = None) -> Instance:
    return read_file(path, columns=columns).instance


def read_file(path: FilePath, *, columns: Columns | None = None) -> Reading:
    return parse_instance(read_bytes(path, MAX_BYTES), str(path), columns=columns)


def parse_instance(
    data: bytes | str, filename: str = "", *, columns: Columns | None = None
) -> Reading:
    check_length(data, MAX_BYTES)
    return parse_benchmark(decode(data)[0], Path(filename).stem or "instance")
