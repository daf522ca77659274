"""Measures the cost of cephx, of a snapshot, and of starting a command. Usage: LAZULI NEW_FOLDER [FLAGS OF up]"""

from __future__ import annotations

import os
import pathlib
import re
import statistics
import subprocess
import sys
import time
from collections.abc import Callable

import rados

lazuli, folder = sys.argv[1], pathlib.Path(sys.argv[2])
conf = folder / "ceph.conf"
BATCH = 250
SECONDS = 15


def run(*words: object) -> str:
    return subprocess.run(list(map(str, words)), capture_output=True, text=True, check=True).stdout


def median_seconds(action: Callable[[], object], times: int) -> float:
    def once() -> float:
        start = time.perf_counter()
        action()
        return time.perf_counter() - start

    return statistics.median(once() for _ in range(times))


def osd_seconds() -> float:
    pid = int((folder / "run/osd.0.pid").read_text())
    return time.clock_gettime(~pid << 3 | 2)  # Linux's id for the CPU clock of a process.


def cpu_per_request(request: Callable[[str], rados.Completion]) -> float:
    """Of the OSD, in microseconds."""
    before = osd_seconds()
    for wait in [request(str(index)) for index in range(BATCH)]:
        wait.wait_for_complete()
        assert wait.get_return_value() >= 0
    return (osd_seconds() - before) * 1e6 / BATCH


def cephx() -> None:
    """One OSD serves both kinds of client in short turns, so that both meet the same code and noise."""
    keyring = folder / "app.keyring"
    run(lazuli, "ceph", "-c", conf, "auth", "get-or-create", "client.app", "mon", "allow r", "osd", "allow rw pool=data", "-o", keyring)
    with rados.Rados("app", conffile=str(conf), conf={"keyring": str(keyring)}) as keyed, \
            rados.Rados(conffile=str(conf), conf={"auth_client_required": "none"}) as plain, \
            keyed.open_ioctx("data") as with_key, plain.open_ioctx("data") as without:
        arms, data = {"cephx": with_key, "none": without}, os.urandom(4096)
        for mode, call in (("write", lambda io, name: io.aio_write_full(name, data)),
                           ("read", lambda io, name: io.aio_read(name, 4096, 0, lambda *_: None))):
            pairs, end = [], time.monotonic() + SECONDS
            while time.monotonic() < end:
                order = sorted(arms, reverse=len(pairs) % 2)
                pairs.append({arm: cpu_per_request(lambda name: call(arms[arm], name)) for arm in order})
            warm = pairs[len(pairs) // 3:]
            excess = [100 * (pair["cephx"] / pair["none"] - 1) for pair in warm]
            low, middle, high = statistics.quantiles(excess)
            # About two standard errors of a median.
            error = 1.58 * (high - low) / len(excess) ** 0.5
            base = statistics.median(pair["none"] for pair in warm)
            print(f"{mode}: {base:.1f} us of OSD CPU; cephx {middle:+.1f}% +- {error:.1f} in {len(warm)} pairs", flush=True)


def snapshots(io: rados.Ioctx) -> None:
    seconds = median_seconds(lambda: io.create_snap(f"s{time.monotonic_ns()}"), 21)
    print(f"snapshot of {sum(1 for _ in io.list_objects())} objects: {seconds * 1000:.1f} ms", flush=True)


if folder.exists():
    sys.exit(f"{folder} exists, and this script would reconfigure and stop a cluster in it; name a new folder")
run(lazuli, "up", folder, "--osds", 1, "--size", "2G", *sys.argv[3:])
try:
    run(lazuli, "rados", "-c", conf, "-p", "data", "create", "o")
    run(lazuli, "down", folder)
    conf.write_text(re.sub(r"auth_service_required.*", "auth_service_required = cephx, none", conf.read_text()))
    run(lazuli, "up", folder)
    time.sleep(3)
    for words in (["--help"], ["rados", "-c", conf, "-p", "data", "stat", "o"]):
        print(f"lazuli {words[0]}: {median_seconds(lambda: run(lazuli, *words), 11):.2f} s", flush=True)
    cephx()
    run("rados", "-c", conf, "-p", "data", "bench", 5, "write", "-b", 4096, "-t", 64, "--max-objects", 100000, "--no-cleanup")
    with rados.Rados(conffile=str(conf)) as cluster:
        cluster.create_pool("small")
        with cluster.open_ioctx("small") as small, cluster.open_ioctx("data") as large:
            small.write_full("o", b"data")
            for io in (small, large):
                snapshots(io)
finally:
    run(lazuli, "down", folder)
