"""How the time to read a list of contacts grows with its rows.

Writes random lists among 100,000 people to a temporary folder, and reads each into layers.
"""

import argparse
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from edgetrace.readers.assembling import assemble
from edgetrace.readers.contacts import read_contacts

PEOPLE = 100_000
DAYS = 14


def write_contacts(path: Path, kind: str, rows: int) -> None:
    rng = np.random.default_rng(1)
    a, b = rng.integers(PEOPLE, size=(2, rows))
    if kind == "timed":
        seconds = 20 * np.sort(rng.integers(DAYS * 86_400 // 20, size=rows))
        pd.DataFrame({"t": seconds, "i": a, "j": b}).to_csv(
            path, sep=" ", header=False, index=False
        )
    else:
        ids = np.array([f"person-{number}" for number in range(PEOPLE)], object)
        pd.DataFrame({"a": ids[a], "b": ids[b], "weight": rng.random(rows)}).to_csv(
            path, index=False
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=10_000_000, help="rows of the largest list")
    largest = parser.parse_args().rows
    print(f"{'list':<10}{'rows':>12}{'CPU seconds':>13}{'per million':>13}")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "contacts.txt"
        for kind in ("timed", "weighted"):
            for rows in (largest // 10, largest // 4, largest):
                write_contacts(path, kind, rows)
                started = time.process_time()
                assemble({"contacts": read_contacts(path)})
                seconds = time.process_time() - started
                print(
                    f"{kind:<10}{rows:>12,}{seconds:>13.1f}{seconds / rows * 1e6:>13.2f}",
                    flush=True,
                )


if __name__ == "__main__":
    main()
