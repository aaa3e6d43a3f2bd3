"""Time the import of an so6 file, and of the same traffic several times over.

The first line is of a first import, which has to ask OpenAP for its tables.

python -m benchmarks.importing FILE AIRSPACE
"""

import os
import sys
import tempfile
from pathlib import Path

from airday.system.archives import unpacking
from airday.system.remembering import forget
from benchmarks.measure import measure

COPIES = (1, 1, 4, 16)


def write_copies(so6: Path, copies: int, target: Path) -> int:
    """Each copy has its own ids and origins, so that none is merged. Returns the lines written."""
    with unpacking() as unpacker:
        rows = [line.split() for line in unpacker.files([so6])[0].path.read_text().splitlines()]
    with target.open("w") as file:
        for copy in range(copies):
            for row in rows:
                marked = [row[0], f"{row[1]}{copy}", *row[2:16], f"{row[16]}{copy:02}", *row[17:]]
                print(*marked, file=file)
    return copies * len(rows)


def main(so6: Path, airspace: str) -> None:
    forget()
    first_s = None
    for copies in COPIES:
        with tempfile.TemporaryDirectory() as scratch:
            lines = write_copies(so6, copies, file := Path(scratch, "day.so6"))
            command = [sys.executable, "-m", "sectorwise", "import", "so6", str(file)]
            command += ["--airspace", airspace, "--capacity-share", "0.9", "--keep", "all"]
            took = measure([*command, "--out", f"{scratch}/day"], os.environ, 900, 12_000)
        first_s = first_s or took.seconds
        print(
            f"{lines:>10,} lines {took.seconds:6.1f} s {took.peak_mb:7,.0f} MB  "
            f"ratio {took.seconds / first_s:.2f}  {took.failure or ''}"
        )


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2])
