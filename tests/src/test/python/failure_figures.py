"""Measures how a cluster of three OSDs, Lazuli or Ceph, bears failures. No figure has a bound.

failure_figures.py DIR STEP...

prepare     makes the pools that the next four use
kill        clients' longest wait while an OSD is killed and started again
rolling     the same while each OSD in turn gets SIGTERM and is started again
backfill    copying 14,000 objects to a third OSD, without clients
share       the same with clients, and the share of their throughput that they keep
idle        the CPU and memory of an idle OSD, monitor and gateway
many        the same with 1,024 more PGs

An error in a step or in a client ends the script with a failure.
"""

from __future__ import annotations

import json
import os
import pathlib
import signal
import subprocess
import sys
import threading
import time
import traceback
from collections.abc import Callable
from typing import Any

import rados
from monitor_commands import mon_json

OSDS = 3
SPREAD_POOL = "spread"
# Each PG gets more writes than its log keeps, so a new copy is backfilled, not recovered.
BULK_POOL = "bulk"
PGS = {SPREAD_POOL: 32, BULK_POOL: 4}
LOG_ENTRIES = 3000
OBJECTS = 14000
OBJECT_BYTES = 8192
PATIENCE_SECONDS = 180


def until(what: str, condition: Callable[[], bool]) -> None:
    deadline = time.time() + PATIENCE_SECONDS
    while not condition():
        if time.time() > deadline:
            print(f"waited {PATIENCE_SECONDS} s in vain until {what}", file=sys.stderr, flush=True)
            os._exit(1)  # Clients' threads may be waiting too.
        time.sleep(0.05)


def show(what: str, figures: dict[str, float]) -> None:
    print(f"{what}:", ", ".join(f"{name} {value:.2f}" for name, value in figures.items()), flush=True)


class Cluster:
    def __init__(self, folder: str) -> None:
        self.folder = pathlib.Path(folder)
        self.conf = str(self.folder / "ceph.conf")
        self.is_ceph = (self.folder / "mgr").exists()
        self.clients = rados.Rados(conffile=self.conf)
        self.clients.connect()
        # Without a time-out, a question to a PG that has no primary yet is never answered.
        self.operator = rados.Rados(conffile=self.conf, conf={"rados_osd_op_timeout": "2"})
        self.operator.connect()
        until("all OSDs are up", lambda: self.up_osds() == set(range(OSDS)))

    def command(self, prefix: str, **arguments: object) -> Any:
        return mon_json(self.operator, prefix, **arguments)

    def process(self, daemon: str) -> pathlib.Path:
        return pathlib.Path("/proc", (self.folder / f"run/{daemon}.pid").read_text().strip())

    def runs(self, daemon: str) -> bool:
        return (self.folder / f"run/{daemon}.pid").exists()

    def up_osds(self) -> set[int]:
        return {osd["osd"] for osd in self.command("osd dump")["osds"] if osd["up"]}

    def stop(self, osd: int, how: signal.Signals) -> None:
        process = self.process(f"osd.{osd}")
        os.kill(int(process.name), how)
        until(f"osd.{osd} is down", lambda: osd not in self.up_osds())
        until(f"osd.{osd} has ended", lambda: not (process / "fd/0").exists())

    def launcher(self) -> str:
        """The one that started the monitor. A checkout's would first look for changed sources."""
        option = "-Dlazuli.launcher="
        words = (self.process("mon.a") / "cmdline").read_text().split("\0")
        return next(word.removeprefix(option) for word in words if word.startswith(option))

    def start(self, osd: int) -> None:
        program = ["env", "LD_PRELOAD=libtcmalloc.so.4", "ceph-osd"] if self.is_ceph else [self.launcher(), "osd"]
        words = [*program, "-c", self.conf, "-i", str(osd)]
        quiet = subprocess.DEVNULL
        subprocess.Popen(words, stdin=quiet, stdout=quiet, stderr=quiet, start_new_session=True)
        until(f"osd.{osd} is up", lambda: osd in self.up_osds())

    def create_pool(self, name: str, pgs: int) -> None:
        self.command("osd pool create", pool=name, pg_num=pgs, pgp_num=pgs, pool_type="replicated", size=OSDS)

    def resize(self, pool: str, size: int) -> None:
        self.command("osd pool set", pool=pool, var="size", val=str(size))
        self.await_clean(pool, size)

    def await_clean(self, pool: str, size: int = OSDS) -> None:
        """Asks the PGs themselves, since Ceph's statistics lag by seconds."""
        self.operator.wait_for_latest_osdmap()
        number = self.operator.pool_lookup(pool)
        for pg in (f"{number}.{seed:x}" for seed in range(PGS[pool])):
            until(f"{pg} is clean", lambda pg=pg: self.is_clean(pg, size))

    def is_clean(self, pg: str, size: int) -> bool:
        result, output, _ = self.operator.pg_command(pg, json.dumps({"prefix": "query", "pgid": pg}), b"")
        found = json.loads(output) if result == 0 else {}
        return found.get("state") == "active+clean" and len(found["acting"]) == size

    def stored_copies(self) -> int:
        status = json.dumps({"prefix": "status"})
        answers = [self.operator.osd_command(osd, status, b"") for osd in range(OSDS)]
        return sum(json.loads(output)["num_pgs"] if result == 0 else sys.maxsize for result, output, _ in answers)


class Clients:
    """Sixteen clients that each write 4 KiB and read it back, and note how long each call took."""

    def __init__(self, io: rados.Ioctx, pause: float) -> None:
        self.calls: list[tuple[float, float]] = []
        self.stop = threading.Event()
        self.threads = [threading.Thread(target=self.run, args=(io, i, pause), daemon=True) for i in range(16)]
        for thread in self.threads:
            thread.start()

    def run(self, io: rados.Ioctx, number: int, pause: float) -> None:
        try:
            self.write_and_read(io, number, pause)
        except BaseException:
            # Figures from the clients that are left would look better than the truth.
            traceback.print_exc()
            os._exit(1)

    def write_and_read(self, io: rados.Ioctx, number: int, pause: float) -> None:
        count = 0
        while not self.stop.wait(pause):
            name = f"client-{number}-{count // 2 % 8}"
            start = time.time()
            if count % 2 == 0:
                io.write_full(name, b"w" * 4096)
            else:
                io.read(name)
            self.calls.append((time.time(), time.time() - start))
            count += 1

    def during(self, action: Callable[[], object]) -> dict[str, float]:
        start = time.time()
        action()
        seconds = time.time() - start
        waits = [wait for end, wait in list(self.calls) if end >= start]
        return {"seconds": seconds, "calls/s": len(waits) / seconds, "longest wait": max(waits)}

    def close(self) -> None:
        self.stop.set()
        for thread in self.threads:
            thread.join()


def prepare(cluster: Cluster) -> None:
    if cluster.is_ceph:
        cluster.command("config set", who="osd", name="osd_max_pg_log_entries", value=str(LOG_ENTRIES))
        # Ceph would rest for a second after every 30 objects of a dropped copy. That is not timed.
        cluster.command("config set", who="osd", name="osd_delete_sleep", value="0.001")
    for pool, pgs in PGS.items():
        cluster.create_pool(pool, pgs)
        cluster.await_clean(pool)
    words = ["rados", "-c", cluster.conf, "-p", BULK_POOL, "bench", "600", "write", "--no-cleanup"]
    sizes = ["-t", "64", "-b", str(OBJECT_BYTES), "--max-objects", str(OBJECTS)]
    subprocess.run([*words, *sizes], check=True, stdout=subprocess.DEVNULL)


def restart(cluster: Cluster, osds: range, how: signal.Signals) -> None:
    io = cluster.clients.open_ioctx(SPREAD_POOL)
    clients = Clients(io, pause=0.05)
    time.sleep(1)
    for osd in osds:
        names = (f"probe-{i}" for i in range(1000))
        probe = next(n for n in names if cluster.command("osd map", pool=SPREAD_POOL, object=n)["up_primary"] == osd)

        def leave(osd: int = osd, probe: str = probe) -> None:
            cluster.stop(osd, how)
            io.write_full(probe, b"p")
            time.sleep(1)

        def come_back(osd: int = osd, probe: str = probe) -> None:
            start = time.time()
            cluster.start(osd)
            cluster.clients.wait_for_latest_osdmap()
            io.write_full(probe, b"p")
            show(f"osd.{osd}, start to first write", {"seconds": time.time() - start})
            cluster.await_clean(SPREAD_POOL)
            time.sleep(0.5)

        show(f"osd.{osd}, {how.name}", clients.during(leave))
        show(f"osd.{osd}, return", clients.during(come_back))
    clients.close()


def kill(cluster: Cluster) -> None:
    restart(cluster, range(1, 2), signal.SIGKILL)


def rolling(cluster: Cluster) -> None:
    restart(cluster, range(OSDS), signal.SIGTERM)


def drop_third_copy(cluster: Cluster) -> None:
    cluster.resize(BULK_POOL, OSDS - 1)
    wanted = sum(pool["size"] * pool["pg_num"] for pool in cluster.command("osd dump")["pools"])
    until("the third copies are deleted", lambda: cluster.stored_copies() <= wanted)


def backfill(cluster: Cluster) -> None:
    drop_third_copy(cluster)
    start = time.time()
    cluster.resize(BULK_POOL, OSDS)
    show("backfill alone", {"objects/s": OBJECTS / (time.time() - start)})


def share(cluster: Cluster) -> None:
    drop_third_copy(cluster)
    clients = Clients(cluster.clients.open_ioctx(BULK_POOL), pause=0)
    during = clients.during(lambda: cluster.resize(BULK_POOL, OSDS))
    after = clients.during(lambda: time.sleep(4))
    clients.close()
    show("backfill with clients", {"objects/s": OBJECTS / during["seconds"], **during})
    show("clients afterwards", {**after, "share during backfill": during["calls/s"] / after["calls/s"]})


def idle(cluster: Cluster) -> None:
    def ticks(process: pathlib.Path) -> int:
        return sum(map(int, (process / "stat").read_text().rsplit(")")[-1].split()[11:13]))

    seconds = 30
    # Until then a JVM is still compiling what it last ran.
    time.sleep(20)
    processes = {daemon: cluster.process(daemon) for daemon in ("osd.0", "mon.a", "client.s3") if cluster.runs(daemon)}
    before = {daemon: ticks(process) for daemon, process in processes.items()}
    time.sleep(seconds)
    for daemon, process in processes.items():
        share = (ticks(process) - before[daemon]) / os.sysconf("SC_CLK_TCK") / seconds
        resident = int((process / "statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")
        show(f"{daemon}, idle", {"% of a core": 100 * share, "MiB": resident / 2**20})


def many(cluster: Cluster) -> None:
    def is_clean() -> bool:
        states = cluster.command("status")["pgmap"]["pgs_by_state"]
        return [pgs["state_name"] for pgs in states] == ["active+clean"] and states[0]["count"] >= 1024

    cluster.command("config set", who="mon", name="mon_max_pg_per_osd", value="2000")
    cluster.create_pool("many", 1024)
    until("all PGs are clean", is_clean)
    idle(cluster)


def main() -> None:
    steps = {step.__name__: step for step in (prepare, kill, rolling, backfill, share, idle, many)}
    if len(sys.argv) < 3 or not steps.keys() >= set(sys.argv[2:]):
        sys.exit(__doc__)
    cluster = Cluster(sys.argv[1])
    for name in sys.argv[2:]:
        steps[name](cluster)


if __name__ == "__main__":
    main()
