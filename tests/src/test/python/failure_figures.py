"""Measures how a cluster of three OSDs, Lazuli or Ceph, bears failures. It never passes or fails.

failure_figures.py DIR prepare     makes the pool that the next two use
failure_figures.py DIR restart     clients' longest wait while an OSD is stopped and started
failure_figures.py DIR backfill    copying 8,000 objects to a third OSD, without and with clients
failure_figures.py DIR footprint   memory and idle CPU, before and after 1,024 more PGs
"""

import json
import os
import pathlib
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable

import rados

POOL = "figures"
PGS = 32
OBJECTS = 8000
OBJECT_BYTES = 8192
LAZULI = pathlib.Path(__file__).resolve().parents[4] / "lazuli"


class Cluster:
    def __init__(self, folder: str) -> None:
        self.folder = pathlib.Path(folder)
        self.conf = str(self.folder / "ceph.conf")
        self.rados = rados.Rados(conffile=self.conf)
        self.rados.connect()

    def command(self, prefix: str, **arguments: object) -> dict:
        words = json.dumps({"prefix": prefix, "format": "json", **arguments})
        result, output, status = self.rados.mon_command(words, b"")
        assert result == 0, status
        return json.loads(output or "{}")

    def pid(self, daemon: str) -> int:
        return int((self.folder / f"run/{daemon}.pid").read_text())

    def is_up(self, osd: int) -> bool:
        return self.command("osd dump")["osds"][osd]["up"] == 1

    def start(self, osd: int) -> None:
        is_ceph = (self.folder / "mgr").exists()
        program = ["env", "LD_PRELOAD=libtcmalloc.so.4", "ceph-osd"] if is_ceph else [LAZULI, "osd"]
        words = [*program, "-c", self.conf, "-i", str(osd)]
        subprocess.Popen(words, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, start_new_session=True)

    def resize(self, size: int) -> None:
        self.command("osd pool set", pool=POOL, var="size", val=str(size))
        self.await_clean(size)

    def await_clean(self, size: int) -> None:
        """Asks the PGs themselves, since Ceph's statistics lag by seconds."""
        pool = self.rados.pool_lookup(POOL)
        for seed in range(PGS):
            until(lambda pg=f"{pool}.{seed:x}": self.is_clean(pg, size))

    def is_clean(self, pg: str, size: int) -> bool:
        result, output, _ = self.rados.pg_command(pg, json.dumps({"prefix": "query", "pgid": pg}), b"")
        found = json.loads(output) if result == 0 else {}
        return found.get("state") == "active+clean" and len(found["acting"]) == size


class Writers:
    """Sixteen clients that each overwrite 4 KiB at a time, and note when each write ended."""

    def __init__(self, io: rados.Ioctx, pause: float) -> None:
        self.writes: list[tuple[float, float]] = []
        self.stop = threading.Event()
        self.threads = [threading.Thread(target=self.run, args=(io, i, pause)) for i in range(16)]
        for thread in self.threads:
            thread.start()

    def run(self, io: rados.Ioctx, number: int, pause: float) -> None:
        count = 0
        while not self.stop.wait(pause):
            count += 1
            start = time.time()
            io.write_full(f"writer-{number}-{count % 8}", b"w" * 4096)
            self.writes.append((time.time(), time.time() - start))

    def during(self, action: Callable[[], object]) -> dict[str, float]:
        start = time.time()
        action()
        seconds = time.time() - start
        waits = [wait for end, wait in list(self.writes) if end >= start]
        return {"seconds": seconds, "writes/s": len(waits) / seconds, "longest wait": max(waits)}

    def close(self) -> None:
        self.stop.set()
        for thread in self.threads:
            thread.join()


def until(condition: Callable[[], bool]) -> None:
    while not condition():
        time.sleep(0.1)


def show(what: str, figures: dict[str, float]) -> None:
    print(f"{what}:", ", ".join(f"{name} {value:.2f}" for name, value in figures.items()), flush=True)


def prepare(cluster: Cluster) -> None:
    cluster.command("osd pool create", pool=POOL, pg_num=PGS, pgp_num=PGS, pool_type="replicated", size=3)
    cluster.rados.wait_for_latest_osdmap()
    words = ["rados", "-c", cluster.conf, "-p", POOL, "bench", "600", "write", "--no-cleanup"]
    subprocess.run([*words, "-t", "64", "-b", str(OBJECT_BYTES), "--max-objects", str(OBJECTS)], check=True, stdout=subprocess.DEVNULL)


def restart(cluster: Cluster) -> None:
    io = cluster.rados.open_ioctx(POOL)
    writers = Writers(io, pause=0.05)
    for osd, stop in ((1, signal.SIGKILL), (2, signal.SIGTERM)):
        names = (f"probe-{i}" for i in range(1000))
        probe = next(n for n in names if cluster.command("osd map", pool=POOL, object=n)["up_primary"] == osd)

        def leave(osd: int = osd, stop: int = stop, probe: str = probe) -> None:
            os.kill(cluster.pid(f"osd.{osd}"), stop)
            until(lambda: not cluster.is_up(osd))
            io.write_full(probe, b"p")
            time.sleep(2)

        def come_back(osd: int = osd, probe: str = probe) -> None:
            start = time.time()
            cluster.start(osd)
            until(lambda: cluster.is_up(osd))
            cluster.rados.wait_for_latest_osdmap()
            io.write_full(probe, b"p")
            show("start to first write", {"seconds": time.time() - start})
            cluster.await_clean(3)
            time.sleep(0.5)

        show(stop.name, writers.during(leave))
        show("return", writers.during(come_back))
    writers.close()


def backfill(cluster: Cluster) -> None:
    def drop_third_copy() -> None:
        cluster.resize(2)
        status = json.dumps({"prefix": "status"})
        copies = lambda: sum(json.loads(cluster.rados.osd_command(i, status, b"")[1])["num_pgs"] for i in range(3))
        until(lambda: copies() <= all_copies - PGS)

    all_copies = sum(pool["size"] * pool["pg_num"] for pool in cluster.command("osd dump")["pools"])
    drop_third_copy()
    start = time.time()
    cluster.resize(3)
    show("backfill alone", {"objects/s": OBJECTS / (time.time() - start)})
    drop_third_copy()
    writers = Writers(cluster.rados.open_ioctx(POOL), pause=0)
    show("clients during backfill", writers.during(lambda: cluster.resize(3)))
    show("clients afterwards", writers.during(lambda: time.sleep(3)))
    writers.close()


def footprint(cluster: Cluster) -> None:
    def measure(what: str, daemon: str) -> None:
        process = pathlib.Path(f"/proc/{cluster.pid(daemon)}")
        ticks = lambda: sum(map(int, (process / "stat").read_text().rsplit(")")[-1].split()[11:13]))
        before = ticks()
        time.sleep(10)
        share = (ticks() - before) / os.sysconf("SC_CLK_TCK") / 10
        resident = int((process / "statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")
        show(f"{daemon}, {what}", {"% of a core": 100 * share, "MiB": resident / 2**20})

    measure("idle", "osd.0")
    cluster.command("config set", who="mon", name="mon_max_pg_per_osd", value="2000")
    cluster.command("osd pool create", pool="many", pg_num=1024, pgp_num=1024, pool_type="replicated", size=3)
    until(lambda: [pgs["state_name"] for pgs in cluster.command("status")["pgmap"]["pgs_by_state"]] == ["active+clean"])
    time.sleep(20)
    measure("idle with 1,024 more PGs", "osd.0")
    measure("idle", "mon.a")


if __name__ == "__main__":
    {f.__name__: f for f in (prepare, restart, backfill, footprint)}[sys.argv[2]](Cluster(sys.argv[1]))
