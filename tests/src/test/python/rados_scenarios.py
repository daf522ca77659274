"""What random calls on objects do not reach: watches, limits, full pools and the cluster's calls."""

from __future__ import annotations

import json
import queue
import threading
import time
from collections.abc import Callable

import rados
from object_calls import Contents, Finished, Omap, all_of, finished, omap
from pair import DEADLINE_SECONDS, Pair, Side, answer, wait_until

OBJECT_LIMIT = 128 << 20


def notify(io: rados.Ioctx, name: str, message: str, timeout_ms: int = DEADLINE_SECONDS * 1000) -> tuple[int, int, int]:
    """The result, how many watchers answered, and how many did not."""
    done = queue.Queue()
    io.aio_notify(name, lambda _, result, acks, late: done.put((result, len(acks or []), len(late or []))), message, timeout_ms)
    return done.get(timeout=2 * DEADLINE_SECONDS)


class Scenarios:
    def __init__(self, pair: Pair) -> None:
        self.pair, self.same = pair, pair.same
        for side in pair.sides:
            side.pool = side.create_pool("scenarios")
            side.io = side.cluster.open_ioctx(side.pool)

    def run(self) -> None:
        for scenario in (self.watches, self.limits, self.remaining_object_methods, self.pool_snapshots,
                         self.applications, self.fencing, self.full_pool, self.client_settings,
                         self.cluster_queries, self.cluster_log, self.pools):
            scenario()

    def watches(self) -> None:
        same = self.same
        same(lambda s: s.io.watch("absent", print))
        same(lambda s: s.io.notify("absent", "x"))
        same(lambda s: (s.io.write_full("w", b""), notify(s.io, "w", "to nobody")))
        for side in self.pair.sides:
            side.heard, side.errors, side.gate = queue.Queue(), queue.Queue(), threading.Event()
            side.watcher = side.connect()
            side.watcher_io = side.watcher.open_ioctx(side.pool)

        def listen(side: Side) -> rados.Watch:
            def on_notify(_id: int, notifier: int, _cookie: int, data: bytes | None) -> None:
                side.heard.put((notifier == side.cluster.get_instance_id(), data))
                if data == b"stall":
                    side.gate.wait(DEADLINE_SECONDS)

            return side.watcher_io.watch("w", on_notify, lambda _cookie, error: side.errors.put(error))

        def version(side: Side) -> int:
            side.io.stat("w")
            return side.io.get_last_version()

        for side in self.pair.sides:
            side.before, side.watches = version(side), [listen(side), listen(side)]
        same(lambda s: (version(s) == s.before, s.watches[0].get_id() != s.watches[1].get_id()))
        same(lambda s: (notify(s.io, "w", "hello"), s.heard.get(), s.heard.get()))
        same(lambda s: s.tool("rados", "-p", s.pool, "listwatchers", "w")[1].count("watcher="))
        same(lambda s: type(s.watches[0].check()))
        same(lambda s: (s.watches[1].close(), s.io.notify("w", "once"), s.heard.get(), s.heard.empty()))
        same(lambda s: (notify(s.io, "w", "stall", 1000), s.gate.set(), s.heard.get()))
        same(lambda s: (s.io.remove_object("w"), s.errors.get(timeout=DEADLINE_SECONDS)))
        same(lambda s: s.watches[0].check())
        same(lambda s: s.watches[0].close())

    def limits(self) -> None:
        same = self.same
        same(lambda s: (s.io.write("big", b"x", OBJECT_LIMIT - 1), s.io.stat("big")[0], s.io.read("big", 9, OBJECT_LIMIT - 3)))
        same(lambda s: s.io.append("big", b"x"))
        same(lambda s: s.io.write("big", b"xx", OBJECT_LIMIT - 1))
        same(lambda s: s.io.write("big", b"", OBJECT_LIMIT))
        same(lambda s: s.io.trunc("big", OBJECT_LIMIT))
        same(lambda s: s.io.remove_object("big"))
        same(lambda s: s.io.write("", b"x"))
        same(lambda s: s.io.write("n" * 2049, b"x"))
        same(lambda s: (s.io.set_namespace("n" * 257), s.io.stat("x")))
        same(lambda s: (s.io.set_namespace(""), s.io.set_locator_key("k" * 2049), s.io.stat("x")))
        same(lambda s: (s.io.set_locator_key(""), s.io.set_xattr("x", "k" * 100, b"v"), all_of(s.io, "x")))

        def many_steps(side: Side) -> tuple[Contents, int]:
            with rados.WriteOpCtx() as op:
                for step in range(1500):
                    op.write(b"%d" % step, step * 7)
                    side.io.set_omap(op, (f"key{step}",), (b"v",))
                side.io.operate_write_op(op, "many")
            return all_of(side.io, "many"), len(omap(side.io, "many", lambda op: side.io.get_omap_keys(op, "", 5000)))

        same(many_steps)

    def remaining_object_methods(self) -> None:
        same = self.same

        def by_hand(side: Side) -> tuple[Finished, Omap]:
            write = side.io.create_write_op()
            write.execute("hello", "record_hello", b"by hand")
            side.io.set_omap(write, ("k",), (b"v",))
            completion = side.io.operate_aio_write_op(write, "h")
            completion.wait_for_safe()
            completion.wait_for_complete()
            completion.wait_for_safe_and_cb()
            side.io.release_write_op(write)
            read = side.io.create_read_op()
            read.cmpext(b"Hello", 0)
            read.set_flags(rados.LIBRADOS_OP_FLAG_FADVISE_NOCACHE)
            entries, _ = side.io.get_omap_vals(read, "", "", 5)
            result = finished(side.io.operate_aio_read_op(read, "h")), list(entries)
            side.io.release_read_op(read)
            return result

        def guarded(side: Side, value: str) -> None:
            with rados.WriteOpCtx() as op:
                op.cmpext(b"Hello", 0)
                op.omap_cmp("k", value)
                op.append(b"?")
                side.io.operate_write_op(op, "h")

        def through_entry(side: Side) -> list[object]:
            entry = next(found for found in side.io.list_objects() if found.key == "h")
            entry.require_object_exists()
            seen = [entry.read(5), entry.seek(2), entry.write(b"LL"), entry.stat()[0], entry.set_xattr("a", b"1")]
            return seen + [entry.get_xattr("a"), entry.rm_xattr("a"), len(list(entry.get_xattrs())), entry.remove()]

        same(by_hand)
        same(lambda s: guarded(s, "v"))
        same(lambda s: guarded(s, "other"))
        same(lambda s: finished(s.io.aio_stat("h", lambda *_: None)))
        same(lambda s: finished(s.io.aio_cmpext("h", b"Help", 0)))
        same(lambda s: finished(s.io.aio_execute("h", "hello", "replay", b"", oncomplete=lambda *_: None)))
        same(lambda s: (s.io.require_ioctx_open(), s.io.get_locator_key(), s.io.get_namespace(), s.io.dup().stat("h")[0]))
        same(through_entry)
        same(lambda s: (s.io.alignment(), s.io.get_pool_name() == s.pool))
        same(lambda s: (s.io.lock_exclusive("l", "held", "1", "", 3600), s.io.lock_exclusive("l", "held", "2")))
        same(lambda s: s.io.lock_exclusive("l", "brief", "1", "", 1))
        self.pair.each(lambda s: wait_until(lambda: answer(lambda _: s.io.lock_exclusive("l", "brief", "2"), s) is None, "expiry"))
        if hasattr(rados.Ioctx, "break_lock"):  # Not in the bindings of Ceph 16.
            same(lambda s: s.io.break_lock("l", "brief", s.io.list_lockers("l", "brief")["lockers"][0][0], "2"))
            same(lambda s: s.io.list_lockers("l", "brief"))
        counted = ("num_objects", "num_object_clones", "num_objects_unfound", "num_objects_degraded")
        self.pair.each(lambda s: wait_until(lambda: s.io.get_stats()["num_objects"] == 3, "statistics"))
        self.pair.same_in_the_end(lambda s: (sorted(s.io.get_stats()), [s.io.get_stats()[key] for key in counted]))

    def pool_snapshots(self) -> None:
        same = self.same
        same(lambda s: (s.io.create_snap("s"), abs(s.io.lookup_snap("s").get_timestamp().timestamp() - time.time()) < 600))
        same(lambda s: s.io.create_snap("s"))
        same(lambda s: s.io.create_self_managed_snap())
        same(lambda s: s.io.lookup_snap("absent"))
        same(lambda s: s.io.snap_rollback("x", "absent"))
        same(lambda s: s.io.remove_snap("absent"))
        same(lambda s: (s.io.remove_snap("s"), list(s.io.list_snaps())))

    def applications(self) -> None:
        same = self.same
        same(lambda s: (s.io.application_list(), s.io.application_enable("one"), s.io.application_list()))
        same(lambda s: s.io.application_enable("two"))
        same(lambda s: (s.io.application_enable("two", True), s.io.application_list()))
        same(lambda s: s.io.application_metadata_set("absent", "k", "v"))
        same(lambda s: (s.io.application_metadata_set("one", "k", "v"), s.io.application_metadata_get("one", "k")))
        same(lambda s: list(s.io.application_metadata_list("one")))
        same(lambda s: (s.io.application_metadata_remove("one", "k"), list(s.io.application_metadata_list("one"))))

    def fencing(self) -> None:
        same = self.same
        for side in self.pair.sides:
            side.watches = [side.watcher_io.watch("x", lambda *_: None, lambda *_: None)]
        same(lambda s: s.cluster.blocklist_add("not an address"))
        same(lambda s: (s.cluster.blocklist_add(s.watcher.get_addrs(), 3600), s.cluster.wait_for_latest_osdmap(), s.io.stat("x")[0]))
        same(lambda s: s.watcher_io.write("x", b"fenced"))
        same(lambda s: s.watcher_io.read("x"))
        self.pair.same_in_the_end(lambda s: s.tool("rados", "-p", s.pool, "listwatchers", "x"))
        same(lambda s: notify(s.io, "x", "to nobody"))

    def full_pool(self) -> None:
        def is_full(side: Side) -> bool:
            pools = side.mon("osd pool ls", detail="detail")
            return any(pool["pool_name"] == side.pool and "full_quota" in pool["flags_names"] for pool in pools)

        self.pair.each(lambda s: s.mon("osd pool set-quota", pool=s.pool, field="max_objects", val="1"))
        self.pair.each(lambda s: (wait_until(lambda: is_full(s), "the quota"), s.cluster.wait_for_latest_osdmap()))
        self.same(lambda s: (s.io.set_osdmap_full_try(), s.io.write("new", b"x")))
        self.same(lambda s: s.io.append("many", b"x"))
        self.same(lambda s: (s.io.write("many", b"x"), s.io.read("many", 1), s.io.remove_object("many")))
        self.same(lambda s: s.io.unset_osdmap_full_try())

    def client_settings(self) -> None:
        def call(side: Side) -> tuple[str, str | None, str, bool]:
            client = rados.Rados(conffile=rados.Rados.NO_CONF_FILE)
            client.conf_read_file(side.conf)
            client.conf_parse_env()
            client.conf_parse_argv(["--client_mount_timeout", "50"])
            client.conf_set("rados_osd_op_timeout", "50")
            pong = json.loads(client.ping_monitor("a"))
            client.connect()
            client.require_state("connected")
            seen = str(client.version()), client.conf_get("client_mount_timeout"), pong["mon_status"]["state"], "health" in pong
            client.service_daemon_register("tester", "one", {"k": "v"})
            client.service_daemon_update({"state": "fine"})
            client.shutdown()
            return seen

        self.same(call)

    def cluster_queries(self) -> None:
        def command(prefix: str) -> str:
            return json.dumps({"prefix": prefix, "format": "json"})

        def result_and(key: str, reply: tuple[int, bytes, str]) -> tuple[int, bool]:
            return reply[0], key in json.loads(reply[1])

        same = self.same
        same(lambda s: (sorted(s.cluster.get_cluster_stats()), s.cluster.get_fsid() == s.mon("fsid")["fsid"]))
        same(lambda s: s.cluster.mon_command(command("no such command"), b"")[0])
        same(lambda s: s.cluster.mon_command("not json", b"")[0])
        same(lambda s: result_and("quorum", s.cluster.mon_command(command("mon_status"), b"", target="a")))
        same(lambda s: result_and("version", s.cluster.osd_command(0, command("version"), b"")))
        same(lambda s: s.cluster.osd_command(0, command("no such command"), b"")[0])
        same(lambda s: s.cluster.osd_command(99, command("version"), b"")[0])
        same(lambda s: s.cluster.mgr_command(command("pg stat"), b"")[0])
        same(lambda s: s.cluster.get_inconsistent_pgs(s.io.get_pool_id()))

        def query(side: Side) -> tuple[int, bool]:
            pg = f"{side.io.get_pool_id()}.0"
            return result_and("state", side.cluster.pg_command(pg, json.dumps({"prefix": "query", "pgid": pg}), b""))

        same(query)

    def cluster_log(self) -> None:
        def call(side: Side, subscribe: Callable[[str, Callable[..., None] | None, object], None]) -> None:
            lines = []
            subscribe("info", lambda _argument, line, *_rest: lines.append(line), None)

            def arrived() -> bool:
                side.mon("log", logtext=["from the differential test"])
                time.sleep(0.1)
                return any(b"from the differential test" in line for line in lines)

            wait_until(arrived, "the cluster log")
            subscribe("info", None, None)

        self.same(lambda s: call(s, s.cluster.monitor_log))
        self.same(lambda s: call(s, s.cluster.monitor_log2))

    def pools(self) -> None:
        same = self.same
        same(lambda s: s.cluster.create_pool(s.pool))
        same(lambda s: (s.cluster.pool_exists(s.pool), s.cluster.pool_exists("absent"), s.pool in s.cluster.list_pools()))
        same(lambda s: s.cluster.pool_reverse_lookup(s.cluster.pool_lookup(s.pool)) == s.pool)
        same(lambda s: s.cluster.get_pool_base_tier(s.io.get_pool_id()) == s.io.get_pool_id())
        same(lambda s: s.cluster.open_ioctx2(s.io.get_pool_id()).stat("x")[0])
        same(lambda s: s.cluster.open_ioctx("absent"))
        same(lambda s: s.cluster.delete_pool("absent"))
        same(lambda s: (s.cluster.delete_pool(s.pool), s.io.stat("x")))
        same(lambda s: (s.cluster.create_pool(s.pool), list(s.cluster.open_ioctx(s.pool).list_objects())))
        same(lambda s: s.cluster.delete_pool(s.pool))
