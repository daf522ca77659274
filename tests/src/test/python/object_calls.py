"""Random calls on a few objects of one pool.

They stay clear of the deliberate differences in docs/compatibility.md. Guards, reads and the removal
of a range of keys come before the writes of their request, because only in Lazuli do they see those.
Neither argument of `zero` is 0: an empty one stops Ceph's OSD, and the bindings swap the two.
"""

from __future__ import annotations

import hashlib
import json
import struct
import time
from collections.abc import Callable
from random import Random
from typing import Any

import native
import rados
from pair import Pair, Side, answer, wait_until

NAMES = ["a", "A", "b", "with space", "../up/é☃", "n" * 2048]
PLACES = [("", "")] * 4 + [("blue", ""), ("", "key"), ("blue", "key")]
XATTRS = ["x", "y", "user.long", "_", ".", "é", "k" * 100, "k" * 101]
KEYS = ["", "a", "a1", "a2", "ab", "b", "b\x7f", "c", "é", "k" * 3000]
FAR = [(128 << 20) + 1, 1 << 32, (1 << 63) - 1, 1 << 63]
READ_FLAGS = [0, 0, rados.LIBRADOS_OPERATION_BALANCE_READS, rados.LIBRADOS_OPERATION_LOCALIZE_READS,
              rados.LIBRADOS_OPERATION_ORDER_READS_WRITES, rados.LIBRADOS_OPERATION_SKIPRWLOCKS]
LONGER_THAN_ANY_OBJECT = 1 << 20
MAX_SNAPSHOTS = 4

# The values of these name the client or hold something random.
PERSONAL_XATTRS = ("lock.", "said_by", "amplified_by", "ceph.objclass.version")

Digest = tuple[int, str]
Stat = tuple[int, str | float]
Omap = list[tuple[str, bytes | None]]
Contents = tuple[Stat, Digest, dict[str, bytes | None], Omap]
Finished = tuple[bool, bool, int]


def text(value: bytes) -> bytes:
    return struct.pack("<I", len(value)) + value


def envelope(body: bytes) -> bytes:
    return b"\1\1" + text(body)


def digest(data: bytes) -> Digest:
    return len(data), hashlib.sha1(data).hexdigest()[:12]


def stat(io: rados.Ioctx, name: str) -> Stat:
    size, mtime = io.stat(name)
    return size, "recent" if mtime.tm_year > 2015 else time.mktime(mtime)


def omap(io: rados.Ioctx, name: str, request: Callable[[rados.ReadOp], tuple[rados.OmapIterator, int]], flags: int = 0) -> Omap:
    with rados.ReadOpCtx() as op:
        entries, _ = request(op)
        io.operate_read_op(op, name, flags)
        return list(entries)


def all_of(io: rados.Ioctx, name: str) -> Contents:
    xattrs = {key: None if key.startswith(PERSONAL_XATTRS) else value for key, value in io.get_xattrs(name)}
    entries = omap(io, name, lambda op: io.get_omap_vals(op, "", "", 100))
    return stat(io, name), digest(io.read(name, LONGER_THAN_ANY_OBJECT)), xattrs, entries


def forget_empty_key(io: rados.Ioctx, name: str) -> None:
    """Ceph's copy-from leaves that key out."""
    with rados.WriteOpCtx() as op:
        io.remove_omap_keys(op, ("",))
        io.operate_write_op(op, name)


def finished(completion: rados.Completion) -> Finished:
    completion.wait_for_complete_and_cb()
    return completion.is_complete(), completion.is_safe(), completion.get_return_value()


class ObjectCalls:
    WEIGHTS = {
        "write": 8, "write_full": 3, "append": 3, "writesame": 2, "truncate": 3, "remove": 2,
        "read": 5, "cmpext": 2, "xattr": 6, "omap_read": 5, "compound_write": 12, "guarded_write": 6,
        "compound_read": 6, "checksum": 3, "assert_version": 2, "pipeline": 2, "lock": 5, "hello": 2,
        "refcount": 3, "version": 3, "unknown_method": 0.3, "listing": 1, "read_snapshot": 6,
        "rollback": 2, "take_snapshot": 0.5, "remove_snapshot": 0.25, "list_clones": 0.3, "copy": 0.2,
    }

    def __init__(self, pair: Pair, random: Random, self_managed: bool) -> None:
        self.pair, self.same, self.random, self.self_managed = pair, pair.same, random, self_managed
        self.snapshots = []
        self.removed = []
        self.place = ("", "")
        for side in pair.sides:
            side.pool = side.create_pool("objects")
            side.io = side.cluster.open_ioctx(side.pool)
            side.native = native.Client(side.conf, side.pool)
            side.versions = {}

    def close(self) -> None:
        for side in self.pair.sides:
            side.native.close()
            side.io.close()
            side.cluster.delete_pool(side.pool)

    def target(self) -> str:
        space, locator = self.place = self.random.choice(PLACES)
        for side in self.pair.sides:
            side.io.set_namespace(space)
            side.io.set_locator_key(locator)
            side.native.aim(space, locator)
        return self.random.choice(NAMES[:2] if space or locator else NAMES)

    def number(self) -> int:
        pick = self.random
        return pick.choice([0, 1, pick.randrange(100), pick.randrange(20000), max(0, 4096 * pick.randrange(20) + pick.randrange(-1, 2))])

    def offset(self) -> int:
        return self.random.choice(FAR) if self.random.random() < 0.04 else self.number()

    def data(self) -> bytes:
        return self.random.choice([self.random.randbytes, self.random.randbytes, bytes])(self.number())

    def value(self) -> bytes:
        return self.random.choice([b"", b"1", b"2", b"10", b"v\0v", b"\xff"])

    def change(self, name: str, call: Callable[[Side], object]) -> None:
        """Compares a call's answer, then the object, and whether its version has risen."""
        place = self.place

        def after(side: Side) -> tuple[Contents, int]:
            contents = all_of(side.io, name)
            version = side.io.get_last_version()
            earlier, side.versions[place, name] = side.versions.get((place, name), 0), version
            return contents, (version > earlier) - (version < earlier)

        self.same(call)
        self.same(after)

    def write(self) -> None:
        name, data, offset = self.target(), self.data(), self.offset()
        self.change(name, lambda s: s.io.write(name, data, offset))

    def write_full(self) -> None:
        name, data = self.target(), self.data()
        if answer(lambda s: s.io.stat(name), self.pair.sides[0])[0] == "ObjectNotFound":
            data = data or b"Ceph loses an empty one if a snapshot holds the deleted object"
        self.change(name, lambda s: s.io.write_full(name, data))

    def append(self) -> None:
        name, data = self.target(), self.data()
        self.change(name, lambda s: s.io.append(name, data))

    def writesame(self) -> None:
        name, data, offset = self.target(), self.value(), self.offset()
        length = self.random.choice([len(data) * self.number(), self.number()])
        self.change(name, lambda s: s.io.writesame(name, data, length, offset))

    def truncate(self) -> None:
        name, size = self.target(), self.offset()
        self.change(name, lambda s: s.io.trunc(name, size))

    def remove(self) -> None:
        name = self.target()
        self.change(name, lambda s: s.io.remove_object(name))

    def read(self) -> None:
        name, length, offset = self.target(), self.number(), self.offset()
        self.same(lambda s: digest(s.io.read(name, length, offset)))

    def nearly_stored(self, name: str, offset: int) -> bytes:
        """Bytes that the object holds there, one of them perhaps changed."""
        stored = answer(lambda s: s.io.read(name, 1 + self.number(), offset), self.pair.sides[0])
        data = bytearray((stored if isinstance(stored, bytes) else b"") + bytes(self.random.randrange(3)))
        if data and self.random.random() < 0.3:
            data[self.random.randrange(len(data))] ^= 1
        return bytes(data)

    def cmpext(self) -> None:
        name, offset = self.target(), self.offset()
        data = self.nearly_stored(name, offset)
        self.same(lambda s: s.io.cmpext(name, data, offset))

    def xattr(self) -> None:
        name, key, value = self.target(), self.random.choice(XATTRS), self.random.choice([self.value(), self.data()])
        self.same(lambda s: s.io.get_xattr(name, key))
        if self.random.random() < 0.7:
            self.change(name, lambda s: s.io.set_xattr(name, key, value))
        else:
            self.change(name, lambda s: s.io.rm_xattr(name, key))

    def omap_read(self) -> None:
        name, flags = self.target(), self.random.choice(READ_FLAGS)
        after, prefix, limit = self.random.choice(KEYS), self.random.choice(KEYS[:3]), self.random.randrange(5)
        keys = tuple(self.random.sample(KEYS, 3))
        self.same(lambda s: omap(s.io, name, lambda op: s.io.get_omap_vals(op, after, prefix, limit), flags))
        self.same(lambda s: omap(s.io, name, lambda op: s.io.get_omap_keys(op, after, limit), flags))
        self.same(lambda s: omap(s.io, name, lambda op: s.io.get_omap_vals_by_keys(op, keys), flags))

    def write_step(self) -> tuple[Any, ...]:
        pick = self.random.choice
        keys = tuple(self.random.sample(KEYS, self.random.randrange(4)))
        return pick([
            ("new", pick([rados.LIBRADOS_CREATE_EXCLUSIVE, rados.LIBRADOS_CREATE_IDEMPOTENT])),
            ("remove",),
            ("write", self.data(), self.offset()),
            ("write_full", self.data() or b"x"),
            ("append", self.data()),
            ("writesame", b"abc", 3 * self.number(), self.number()),
            ("zero", max(1, self.offset()), max(1, self.offset())),
            ("truncate", self.offset()),
            ("set_xattr", pick(XATTRS), self.value()),
            ("rm_xattr", pick(XATTRS)),
            *[("set_omap", keys, tuple(self.value() for _ in keys))] * 4,
            ("remove_omap_keys", keys),
            ("remove_omap_range2", *sorted([pick(KEYS), pick(KEYS)], key=str.encode)),
            ("clear_omap",),
        ])

    def compound_write(self) -> None:
        name, mtime = self.target(), self.random.choice([0, 1_000_000_000 + self.number()])
        steps = [(self.random.random() < 0.2, *self.write_step()) for _ in range(self.random.randint(1, 5))]
        steps.sort(key=lambda step: step[1] != "remove_omap_range2")
        # Ceph forgets the first removal if a second one takes away what the request made in between.
        removals = [index for index, step in enumerate(steps) if step[1] == "remove"]
        steps = [step for index, step in enumerate(steps) if index not in removals[1:]]
        if any(step[1] == "clear_omap" for step in steps):
            # Whether clearing an empty omap counts as a write depends, in Ceph, on its past.
            steps.append((False, "new", rados.LIBRADOS_CREATE_IDEMPOTENT))

        def call(side: Side) -> None:
            with rados.WriteOpCtx() as op:
                for may_fail, method, *arguments in steps:
                    if hasattr(op, method):
                        getattr(op, method)(*arguments)
                    else:
                        getattr(side.io, method)(op, *arguments)
                    if may_fail:
                        op.set_flags(rados.LIBRADOS_OP_FLAG_FAILOK)
                side.io.operate_write_op(op, name, mtime)

        self.change(name, call)

    def guard(self, name: str) -> native.Step:
        pick, may_fail, offset = self.random.choice, self.random.random() < 0.4, self.number()
        return pick([
            lambda: ("assert_exists", may_fail),
            lambda: ("cmpxattr", may_fail, pick(XATTRS), self.random.randint(0, 7), self.value()),
            lambda: ("omap_cmp", may_fail, pick(KEYS).encode(), pick([1, 1, 3, 5, 2]), self.value()),
            lambda: ("cmpext", may_fail, self.nearly_stored(name, offset), offset),
        ])()

    def guarded_write(self) -> None:
        name, may_fail = self.target(), self.random.random() < 0.3
        steps = [self.guard(name) for _ in range(self.random.randrange(3))]
        steps.append(self.random.choice([
            ("create", may_fail, self.random.randrange(2)),
            ("remove", may_fail),
            ("append", may_fail, self.value()),
            ("rmxattr", may_fail, "x"),
            ("hint", may_fail, self.number(), self.number(), self.random.randrange(1024)),
            ("omap_set", may_fail, self.random.choice(KEYS).encode(), self.value()),
        ]))
        self.change(name, lambda s: s.native.write(name, steps))

    def compound_read(self) -> None:
        name, flags, pick = self.target(), self.random.choice(READ_FLAGS), self.random.choice
        steps = [
            pick([self.guard(name), ("stat", False), ("read", False, self.offset(), 1 + self.number()),
                  ("omap_page", False, pick(KEYS), pick(KEYS[:3]), self.random.randrange(4))])
            for _ in range(self.random.randint(1, 5))
        ]
        self.same(lambda s: s.native.read(name, steps, flags))

    def checksum(self) -> None:
        name, kind, offset = self.target(), self.random.randrange(3), self.random.choice([0, self.offset()])
        seed = self.random.randbytes(self.random.choice([8 if kind == 1 else 4] * 9 + [2]))
        chunk = self.random.choice([0, 0, 3, 16, 100, 4096])
        length = self.random.choice([chunk * self.random.randrange(5), self.number()])
        self.same(lambda s: s.native.checksum(name, kind, seed, offset, length, chunk))

    def assert_version(self) -> None:
        name, error = self.target(), self.random.choice([0, 0, 1, None])

        def call(side: Side) -> None:
            side.io.stat(name)
            with rados.WriteOpCtx() as op:
                op.assert_version(0 if error is None else side.io.get_last_version() + error)
                op.append(b"asserted")
                side.io.operate_write_op(op, name)

        self.change(name, call)

    def pipeline(self) -> None:
        """Calls that are in flight together take effect in the order in which they were made."""
        name = self.target()
        choices = lambda: [
            ("aio_write", self.data(), self.number()), ("aio_write_full", self.data() or b"x"),
            ("aio_append", self.data()), ("aio_writesame", b"xy", 2 * self.number(), self.number()),
            ("aio_setxattr", "x", self.value()), ("aio_rmxattr", "x"), ("aio_remove",),
        ]
        calls = [self.random.choice(choices()) for _ in range(12)]

        def call(side: Side) -> tuple[list[Finished], list[Digest | bytes | None]]:
            writes = [getattr(side.io, method)(name, *arguments) for method, *arguments in calls]
            seen = []
            # After a read of no bytes, the bindings pass on their whole buffer, uninitialised.
            read = side.io.aio_read(name, LONGER_THAN_ANY_OBJECT, 0,
                                    lambda done, data: seen.append(data and digest(data[:done.get_return_value()])))
            side.io.aio_flush()
            return [finished(completion) for completion in writes + [read]], seen

        self.change(name, call)

    def execute(self, name: str, class_name: str, method: str, data: bytes) -> None:
        self.change(name, lambda s: s.io.execute(name, class_name, method, data))

    def lock(self) -> None:
        pick = self.random.choice
        name, lock, cookie, tag, flags = self.target(), pick(["l1", "l2", ""]), pick(["c1", "c2"]), pick(["", "", "t"]), pick([0, 0, 1, 2, 3])
        claim = text(lock.encode()) + bytes([pick([1, 2, 3, 9])]) + text(cookie.encode()) + text(tag.encode())
        self.change(name, pick([
            lambda s: s.io.lock_exclusive(name, lock, cookie, "why", None, flags),
            lambda s: s.io.lock_shared(name, lock, cookie, tag, "why", 3600, flags),
            lambda s: s.io.unlock(name, lock, cookie),
            lambda s: s.io.execute(name, "lock", "lock", envelope(claim + text(b"") + bytes(9))),
            lambda s: s.io.execute(name, "lock", "assert_locked", envelope(claim)),
            lambda s: s.io.execute(name, "lock", "set_cookie", envelope(claim + text(b"c2"))),
            lambda s: s.io.execute(name, "lock", "break_lock", envelope(
                text(lock.encode()) + struct.pack("<BQ", 8, s.cluster.get_instance_id()) + text(cookie.encode()))),
            lambda s: s.io.execute(name, "lock", "list_locks", b""),
            lambda s: s.io.execute(name, "lock", "get_info", envelope(text(lock.encode())))[0],
        ]))

    def hello(self) -> None:
        method = self.random.choice(["say_hello", "record_hello", "replay", "turn_it_to_11", "write_return_data",
                                     "write_too_much_return_data", "bad_reader", "bad_writer"])
        self.execute(self.target(), "hello", method, self.random.choice([b"", b"", b"you", b"y" * 101]))

    def refcount(self) -> None:
        tag, implicit = text(self.random.choice([b"", b"r1", b"r2"])), bytes([self.random.randrange(2)])
        method, body = self.random.choice([
            ("get", tag + implicit), ("put", tag + implicit), ("read", implicit), ("get", b"short"),
            ("set", struct.pack("<I", 1) + tag), ("set", struct.pack("<I", 0))])
        self.execute(self.target(), "refcount", method, envelope(body))

    def version(self) -> None:
        name = self.target()
        version = envelope(struct.pack("<Q", self.random.randrange(4)) + text(self.random.choice([b"t1", b"t2"])))
        conditions = version + struct.pack("<I", 1) + envelope(version + struct.pack("<I", self.random.randrange(8)))
        method, body = self.random.choice([
            ("set", version), ("inc", version + bytes(4)), ("inc_conds", conditions), ("check_conds", conditions)])
        self.execute(name, "version", method, envelope(body))
        self.same(lambda s: s.io.execute(name, "version", "read", b"")[1][:24])

    def unknown_method(self) -> None:
        self.execute(self.target(), *self.random.choice([("nobody", "x"), ("lock", "nothing")]), b"")

    def listing(self) -> None:
        self.target()
        slices, page = self.random.randint(1, 7), self.random.choice([1, 3, 100])
        self.same(lambda s: [(entry.nspace, entry.key, entry.locator_key) for entry in s.io.list_objects()])
        self.pair.each(lambda s: s.native.aim(rados.LIBRADOS_ALL_NSPACES, ""))
        self.same(lambda s: s.native.list_in_slices(slices, page))

    def take_snapshot(self) -> None:
        if len(self.snapshots) == MAX_SNAPSHOTS:
            self.remove_snapshot()
        if self.self_managed:
            self.snapshots.append(self.same(lambda s: s.io.create_self_managed_snap()))
        else:
            label = f"snap{len(self.snapshots) + len(self.removed)}"
            self.same(lambda s: s.io.create_snap(label))
            self.snapshots.append(self.same(lambda s: s.io.lookup_snap(label).snap_id))
        self.announce_snapshots()

    def remove_snapshot(self) -> None:
        if not self.snapshots:
            return
        snapshot = self.snapshots.pop(self.random.randrange(len(self.snapshots)))
        self.removed.append(snapshot)
        if self.self_managed:
            self.same(lambda s: s.io.remove_self_managed_snap(snapshot))
        else:
            self.same(lambda s: s.io.remove_snap(self.label(s, snapshot)))
        self.announce_snapshots()
        self.pair.each(lambda s: wait_until(lambda: self.is_trimmed(s), "trimming"))

    def announce_snapshots(self) -> None:
        ids = sorted(self.snapshots, reverse=True) if self.self_managed else []
        for side in self.pair.sides:
            side.native.learn_snapshots(ids)
            if self.self_managed:
                side.io.set_self_managed_snap_write(ids)

    def is_trimmed(self, side: Side) -> bool:
        """Whether every object that is still listed can be read, at its head or in a snapshot."""
        with side.cluster.open_ioctx(side.pool) as io:
            io.set_namespace(rados.LIBRADOS_ALL_NSPACES)
            entries = [(entry.nspace, entry.locator_key or "", entry.key) for entry in io.list_objects()]

            def exists(space: str, locator: str, name: str, snapshot: int) -> bool:
                io.set_namespace(space)
                io.set_locator_key(locator)
                io.set_read(snapshot)
                return answer(lambda _: io.stat(name), side)[0] != "ObjectNotFound"

            return all(any(exists(*entry, at) for at in [rados.LIBRADOS_SNAP_HEAD] + self.snapshots) for entry in entries)

    @staticmethod
    def label(side: Side, snapshot: int) -> str:
        return next(snap.name for snap in side.io.list_snaps() if snap.snap_id == snapshot)

    def read_snapshot(self) -> None:
        name, snapshot = self.target(), self.random.choice(self.snapshots * 4 + self.removed[-2:] + [1000])
        self.pair.each(lambda s: s.io.set_read(snapshot))
        self.same(lambda s: all_of(s.io, name))
        self.same(lambda s: s.io.write(name, b"refused"))
        self.pair.each(lambda s: s.io.set_read(rados.LIBRADOS_SNAP_HEAD))

    def rollback(self) -> None:
        if self.snapshots:
            name, snapshot = self.target(), self.random.choice(self.snapshots)
            if self.self_managed:
                self.change(name, lambda s: s.io.rollback_self_managed_snap(name, snapshot))
            else:
                self.change(name, lambda s: s.io.snap_rollback(name, self.label(s, snapshot)))

    def list_clones(self) -> None:
        name = self.random.choice(NAMES[:3])

        def call(side: Side) -> tuple[int, object]:
            code, output = side.tool("rados", "-p", side.pool, "listsnaps", name, "--format", "json")
            return code, json.loads(output) if code == 0 else None

        self.pair.same_in_the_end(call)

    def copy(self) -> None:
        """Stock `rados cp` writes without a snapshot context, so only pool snapshots allow it."""
        if self.self_managed:
            return
        source, name = self.random.sample(NAMES, 2)
        self.place = ("", "")
        self.pair.each(lambda s: (s.io.set_namespace(""), s.io.set_locator_key("")))
        # In Ceph a copy takes its source's version, which may be lower than the one it had.
        self.pair.each(lambda s: s.versions.pop((self.place, name), None))
        self.same(lambda s: s.tool("rados", "-p", s.pool, "cp", source, name))
        self.change(name, lambda s: forget_empty_key(s.io, name))
