# SPDX-License-Identifier: GPL-2.0
"""A program for scripts/bench-programs: skewed reads and updates of 50,000 dicts."""
import itertools
import random
from typing import TypedDict


class Record(TypedDict):
    name: str
    summary: str
    tags: list[str]
    score: float
    visits: int


def load() -> list[Record]:
    records: list[Record] = []
    with open("records", encoding="ascii") as lines:
        for number, line in enumerate(itertools.islice(lines, 50000)):
            name, body = line.split("\t")
            records.append({"name": name, "summary": body[:160], "tags": body[160:].split(None, 3)[:3],
                            "score": number / 7, "visits": 0})
    return records


def serve(records: list[Record]) -> int:
    total = 0
    for request in range(2 * len(records)):
        record = records[int(len(records) * random.random() ** 6)]
        total += record["summary"].count("_") + sum(map(len, record["tags"])) + record["visits"]
        if request % 8 == 0:
            record["visits"] += 1
            record["score"] *= 1.01
    return total


random.seed(1)
print(serve(load()))
