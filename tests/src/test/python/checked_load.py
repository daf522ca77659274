"""Random writes through stock librados, each read checked against a model.

checked_load.py run CONF POOL DIGESTS   until SIGTERM; then reads everything back and saves digests
checked_load.py verify CONF POOL DIGESTS

While running it prints "round N" whenever every worker has finished ten more operations, and
"stall START SECONDS" for each slow one. Appends make a write that is applied twice visible, and a
read after each write shows one that is lost or stale.
"""

from __future__ import annotations

import hashlib
import json
import os
import random
import signal
import sys
import threading
import time
import traceback

import rados
from byte_model import patched

WORKERS = 4
OBJECTS_PER_WORKER = 12
MAX_OBJECT_BYTES = 300_000
STALL_SECONDS = 0.1
PAUSE_SECONDS = 0.01
# Around the edges of blocks, chunks and stripes.
EDGES = [0, 1, 4095, 4096, 4097, 16383, 16384, 16385, 65535, 65536, 65537]


def say(line: str) -> None:
    os.write(1, f"{line}\n".encode())


def read(io: rados.Ioctx, name: str) -> bytes | None:
    try:
        return io.read(name, 4 * MAX_OBJECT_BYTES)
    except rados.ObjectNotFound:
        return None


def digest(data: bytes | None) -> str | None:
    return None if data is None else hashlib.sha256(data).hexdigest()


class Worker(threading.Thread):
    """Owns some objects, and knows exactly what each must hold."""

    def __init__(self, io: rados.Ioctx, number: int, stop: threading.Event) -> None:
        super().__init__(daemon=True)
        self.io = io
        self.stop = stop
        self.random = random.Random(number)
        self.operations = 0
        self.model = {
            f"load-{number}-{i}": read(io, f"load-{number}-{i}") for i in range(OBJECTS_PER_WORKER)
        }

    def run(self) -> None:
        try:
            while not self.stop.wait(PAUSE_SECONDS):
                name = self.random.choice(sorted(self.model))
                for step in (self.change, self.check):
                    start = time.time()
                    step(name)
                    if time.time() - start > STALL_SECONDS:
                        say(f"stall {start:.3f} {time.time() - start:.3f}")
                self.operations += 1
            for name in self.model:
                self.check(name)
        except BaseException:
            # A worker that ended alone would look like one that had checked everything.
            traceback.print_exc()
            os._exit(1)

    def length(self) -> int:
        return self.random.choice([self.random.choice(EDGES), self.random.randrange(100_000)])

    def change(self, name: str) -> None:
        old = self.model[name] or b""
        data = self.random.randbytes(1 + self.length() % 20_000)
        offset = self.length()
        kind = self.random.random()
        if len(old) > MAX_OBJECT_BYTES or kind < 0.05:
            self.io.write_full(name, data)
            self.model[name] = data
        elif kind < 0.08 and self.model[name] is not None:
            self.io.remove_object(name)
            self.model[name] = None
        elif kind < 0.15 and self.model[name] is not None:
            self.io.trunc(name, offset)
            self.model[name] = old[:offset].ljust(offset, b"\0")
        elif kind < 0.5:
            self.io.append(name, data)
            self.model[name] = old + data
        else:
            self.io.write(name, data, offset)
            self.model[name] = patched(old, offset, data)

    def check(self, name: str) -> None:
        found, expected = read(self.io, name), self.model[name]
        assert found == expected, f"{name}: {len(found or b'')} bytes, {len(expected or b'')} expected"


def run(io: rados.Ioctx, digests: str) -> None:
    stop = threading.Event()
    signal.signal(signal.SIGTERM, lambda *_: stop.set())
    workers = [Worker(io, number, stop) for number in range(WORKERS)]
    for worker in workers:
        worker.start()
    rounds, marks = 0, [0] * WORKERS
    while any(worker.is_alive() for worker in workers):
        time.sleep(0.05)
        if all(worker.operations >= mark + 10 for worker, mark in zip(workers, marks)):
            rounds, marks = rounds + 1, [worker.operations for worker in workers]
            say(f"round {rounds}")
    with open(digests, "w", encoding="utf-8") as file:
        json.dump({name: digest(data) for w in workers for name, data in w.model.items()}, file)


def verify(io: rados.Ioctx, digests: str) -> None:
    with open(digests, encoding="utf-8") as file:
        for name, expected in json.load(file).items():
            assert digest(read(io, name)) == expected, f"{name} has changed"


def main() -> None:
    verb, conf, pool, digests = sys.argv[1:]
    with rados.Rados(conffile=conf) as cluster, cluster.open_ioctx(pool) as io:
        {"run": run, "verify": verify}[verb](io, digests)


if __name__ == "__main__":
    main()
