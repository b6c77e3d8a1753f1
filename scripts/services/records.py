# SPDX-License-Identifier: GPL-2.0
"""A service for scripts/bench-services, which keeps records and answers lines on a socket."""
import socket
import sys
import zlib


def answer(records: dict[int, dict[str, str]], words: list[str]) -> str:
    if words[0] == "set":
        name, events = words[2].split("/", 1)
        records[int(words[1])] = {"name": name, "events": events}
        return "ok"
    return " ".join(str(zlib.crc32(records[int(key)]["events"].encode())) for key in words[1:])


def serve(path: str) -> None:
    records: dict[int, dict[str, str]] = {}
    listener = socket.create_server(path, family=socket.AF_UNIX)
    while True:
        with listener.accept()[0] as client, client.makefile("w") as answers:
            for line in client.makefile("r"):
                print(answer(records, line.split()), file=answers)


serve(sys.argv[1])
