"""What serving costs: a job beside its command, status under load, memory, and jobs under kills.

usage: measure.py BEATREEL PHOTOS SONG, in an empty folder
"""

import http.client
import json
import os
import random
import shutil
import sqlite3
import statistics
import subprocess
import sys
import time
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

BEATREEL, PHOTOS, SONG = sys.argv[1:]
OLD_JOBS, CLIENTS, SMALL_JOBS, KILLS = 100_000, 50, 200, 20
REEL = {"command": "make", "media": "photos", "audio": "song", "fit": "cover", "overwrite": True}
os.environ.update(XDG_DATA_HOME=os.path.abspath("data"), BEATREEL_KEY="bench")


class Server:
    def __init__(self, *options: str) -> None:
        command = [BEATREEL, "serve", "served", "--port", "0", "--json", "-q", *options]
        self.process = subprocess.Popen(command, stdout=subprocess.PIPE)
        assert self.process.stdout
        self.address = json.loads(self.process.stdout.readline())["url"].removeprefix("http://")

    def ask(self, method: str, path: str, body: str | Iterable[bytes] | None = None) -> Any:
        connection = http.client.HTTPConnection(self.address)
        connection.request(method, f"/api/v1{path}", body, {"Authorization": "Bearer bench"})
        return json.load(connection.getresponse())

    def submit(self, request: dict[str, Any]) -> str:
        return str(self.ask("POST", "/jobs", json.dumps(request))["id"])

    def ended(self, job: str) -> Any:
        while not (found := self.ask("GET", f"/jobs/{job}"))["finished_at"]:
            time.sleep(0.02)
        return found

    def megabytes(self) -> float:
        return int(Path(f"/proc/{self.process.pid}/statm").read_text().split()[1]) * 4096 / 1e6

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()


def overhead(server: Server) -> None:
    extra = []
    for _ in range(7):
        began = time.monotonic()
        request = json.dumps(REEL | {"duration": 3, "output": "typed.mp4"})
        subprocess.run([BEATREEL, "run", "-"], input=request.encode(), cwd="served", check=True, capture_output=True)
        between = time.monotonic()
        server.ended(server.submit(REEL | {"duration": 3}))
        extra.append(time.monotonic() - between - (between - began))
    is_same = Path("served/typed.mp4").read_bytes() == Path("served/reel.mp4").read_bytes()
    print(f"A job takes {statistics.median(extra):+.2f} s beside its command. The bytes are the same: {is_same}.")


def latency(server: Server) -> None:
    with sqlite3.connect("data/beatreel/beatreel.db") as database:
        columns = "workspace, door, key, request, weight, kind, units, state, outcome, created_at, started_at, finished_at"
        copy = f"INSERT INTO jobs (id, {columns}) SELECT ?, {columns} FROM jobs WHERE number = 1"
        database.executemany(copy, ([f"old{number}"] for number in range(OLD_JOBS)))
    job = server.submit(REEL | {"quality": "high"})

    def poll(client: int) -> list[float]:
        waits = []
        for _ in range(60):
            time.sleep(random.uniform(0, 0.2))
            began = time.monotonic()
            server.ask("GET", f"/jobs/{job}" if client % 10 else "/jobs?limit=20")
            waits.append(time.monotonic() - began)
        return waits

    with ThreadPoolExecutor(CLIENTS) as clients:
        waits = sorted(wait for own in clients.map(poll, range(CLIENTS)) for wait in own)
    assert server.ask("DELETE", f"/jobs/{job}")["state"] == "cancelled", "the render ended too soon"
    print(f"During a render, status takes {1000 * waits[len(waits) * 99 // 100]:.0f} ms at the 99th percentile.")


def kills() -> None:
    server = Server("--jobs", "2")
    jobs = [server.submit({"command": "quote", "text": "Less", "size": "200x200", "output": f"{at}.png"}) for at in range(SMALL_JOBS)]
    for _ in range(KILLS):
        time.sleep(random.uniform(0.1, 0.5))
        server.kill()
        server = Server("--jobs", "2")
    ended = [server.ended(job) for job in jobs]
    server.kill()
    done, again = sum(job["state"] == "done" for job in ended), sum(job["attempts"] > 1 for job in ended)
    left = len(list(Path("served").glob(".*")))
    print(f"Under {KILLS} kills, {done} of {SMALL_JOBS} jobs are done, {again} after a restart, with {left} stray files.")


def main() -> None:
    shutil.copytree(PHOTOS, "served/photos")
    shutil.copy(SONG, "served/song")
    server = Server()
    try:
        overhead(server)
        latency(server)
        idle = server.megabytes()
        assert server.ask("PUT", "/files/large", (bytes(1 << 20) for _ in range(2048)))["bytes"] == 2 << 30
        print(f"The idle server has {idle:.0f} MB, and {server.megabytes():.0f} MB after an upload of 2 GB.")
    finally:
        server.kill()
    kills()


main()
