"""Our own results on the benchmark's files, as scripts/record_benchmark.py recorded them."""

import json
from pathlib import Path
from typing import NamedTuple

from tspd.experiments.scores import Score

RECORD_FILE = Path(__file__).with_name("recorded.json")


class Record(NamedTuple):
    """`scores` has an entry for each of `tables.TABLES` that was run."""

    command: str
    hardware: str
    scores: dict[str, list[Score]]


def load_record(path: Path = RECORD_FILE) -> Record | None:
    """None if nothing has been recorded."""
    if not path.is_file():
        return None
    document = json.loads(path.read_text(encoding="utf-8"))
    scores = {name: [Score(*row) for row in rows] for name, rows in document["scores"].items()}
    return Record(document["command"], document["hardware"], scores)


def save_record(record: Record, path: Path = RECORD_FILE) -> None:
    text = json.dumps(record._asdict()).replace('], ["', '],\n["')
    path.write_text(text + "\n", encoding="utf-8")
