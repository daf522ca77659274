"""The parts of stock librados that its Python bindings leave out, through ctypes."""

from __future__ import annotations

import ctypes
from collections.abc import Callable, Sequence
from ctypes import byref, c_char_p, c_int, c_size_t, c_uint8, c_uint64, c_void_p
from typing import Any

lib = ctypes.CDLL("librados.so.2")
for _name in ("create_write_op", "create_read_op", "object_list_begin", "object_list_end"):
    getattr(lib, "rados_" + _name).restype = c_void_p

BUFFER_BYTES = 1 << 18
FAIL_OK = 2

# (method, may fail, arguments...)
Step = tuple[Any, ...]


class ListItem(ctypes.Structure):
    _fields_ = [
        (field + suffix, kind)
        for field in ("name", "space", "locator")
        for suffix, kind in (("_length", c_size_t), ("", c_void_p))
    ]

    def text(self, field: str) -> bytes:
        return ctypes.string_at(getattr(self, field), getattr(self, field + "_length"))


def sized(data: bytes) -> tuple[bytes, c_size_t]:
    return data, c_size_t(len(data))


class Client:
    def __init__(self, conf: str, pool: str) -> None:
        self.cluster, self.io = c_void_p(), c_void_p()
        assert lib.rados_create(byref(self.cluster), None) == 0
        assert lib.rados_conf_read_file(self.cluster, conf.encode()) == 0
        assert lib.rados_connect(self.cluster) == 0
        assert lib.rados_ioctx_create(self.cluster, pool.encode(), byref(self.io)) == 0

    def close(self) -> None:
        lib.rados_ioctx_destroy(self.io)
        lib.rados_shutdown(self.cluster)

    def aim(self, space: str, locator: str) -> None:
        lib.rados_ioctx_set_namespace(self.io, space.encode())
        lib.rados_ioctx_locator_set_key(self.io, locator.encode() or None)

    def learn_snapshots(self, self_managed_newest_first: Sequence[int]) -> None:
        lib.rados_wait_for_latest_osdmap(self.cluster)
        ids = self_managed_newest_first
        array = (c_uint64 * len(ids))(*ids)
        lib.rados_ioctx_selfmanaged_snap_set_write_ctx(self.io, c_uint64(ids[0] if ids else 0), array, len(ids))

    def checksum(self, name: str, kind: int, seed: bytes, offset: int, length: int, chunk: int) -> tuple[int, bytes]:
        out = ctypes.create_string_buffer(BUFFER_BYTES)
        result = lib.rados_checksum(
            self.io, name.encode(), kind, *sized(seed), c_size_t(length), c_uint64(offset),
            c_size_t(chunk), out, c_size_t(BUFFER_BYTES))
        return result, out.raw.rstrip(b"\0")

    def write(self, name: str, steps: Sequence[Step]) -> tuple[int, list[object]]:
        """Runs the steps as one request."""
        op = c_void_p(lib.rados_create_write_op())
        reports = [self.add(WriteSteps(op), lib.rados_write_op_set_flags, op, step) for step in steps]
        result = lib.rados_write_op_operate(op, self.io, name.encode(), None, 0)
        lib.rados_release_write_op(op)
        return result, [report() for report in reports if report]

    def read(self, name: str, steps: Sequence[Step], flags: int) -> tuple[int, list[object]]:
        op = c_void_p(lib.rados_create_read_op())
        reports = [self.add(ReadSteps(op), lib.rados_read_op_set_flags, op, step) for step in steps]
        result = lib.rados_read_op_operate(op, self.io, name.encode(), flags)
        lib.rados_release_read_op(op)
        return result, [report() for report in reports if report]

    @staticmethod
    def add(builder: Guards, set_flags: Callable[[c_void_p, int], object], op: c_void_p, step: Step) -> Callable[[], object] | None:
        method, may_fail, *arguments = step
        report = getattr(builder, method)(*arguments)
        if may_fail:
            set_flags(op, FAIL_OK)
        return report

    def list_in_slices(self, slices: int, page: int) -> list[list[tuple[bytes, ...]]]:
        begin, end = c_void_p(lib.rados_object_list_begin(self.io)), c_void_p(lib.rados_object_list_end(self.io))
        found = []
        for index in range(slices):
            cursor, stop = c_void_p(lib.rados_object_list_begin(self.io)), c_void_p(lib.rados_object_list_begin(self.io))
            lib.rados_object_list_slice(self.io, begin, end, c_size_t(index), c_size_t(slices), byref(cursor), byref(stop))
            found.append(self.list_between(cursor, stop, page))
        return found

    def list_between(self, cursor: c_void_p, stop: c_void_p, page: int) -> list[tuple[bytes, ...]]:
        names = []
        while lib.rados_object_list_cursor_cmp(self.io, cursor, stop) < 0:
            items = (ListItem * page)()
            count = lib.rados_object_list(self.io, cursor, stop, c_size_t(page), None, c_size_t(0), items, byref(cursor))
            assert count >= 0, count
            names += [tuple(item.text(field) for field in ("space", "name", "locator")) for item in items[:count]]
        return names


class Guards:
    """The steps that reads and writes share."""

    prefix = ""

    def __init__(self, op: c_void_p) -> None:
        self.op = op

    def step(self, name: str, *arguments: object) -> None:
        getattr(lib, self.prefix + name)(self.op, *arguments)

    def assert_exists(self) -> None:
        self.step("assert_exists")

    def cmpxattr(self, name: str, comparison: int, value: bytes) -> None:
        self.step("cmpxattr", name.encode(), c_uint8(comparison), *sized(value))

    def cmpext(self, data: bytes, offset: int) -> Callable[[], int]:
        result = c_int()
        self.step("cmpext", *sized(data), c_uint64(offset), byref(result))
        return lambda: result.value

    def omap_cmp(self, key: bytes, comparison: int, value: bytes) -> Callable[[], int]:
        result = c_int()
        self.step("omap_cmp2", key, c_uint8(comparison), value, c_size_t(len(key)), c_size_t(len(value)), byref(result))
        return lambda: result.value


class WriteSteps(Guards):
    prefix = "rados_write_op_"

    def create(self, exclusive: int) -> None:
        self.step("create", exclusive, None)

    def remove(self) -> None:
        self.step("remove")

    def append(self, data: bytes) -> None:
        self.step("append", *sized(data))

    def rmxattr(self, name: str) -> None:
        self.step("rmxattr", name.encode())

    def hint(self, object_size: int, write_size: int, flags: int) -> None:
        self.step("set_alloc_hint2", c_uint64(object_size), c_uint64(write_size), flags)

    def omap_set(self, key: bytes, value: bytes) -> None:
        self.step("omap_set2", (c_char_p * 1)(key), (c_char_p * 1)(value), (c_size_t * 1)(len(key)),
                  (c_size_t * 1)(len(value)), c_size_t(1))


class ReadSteps(Guards):
    prefix = "rados_read_op_"

    def stat(self) -> Callable[[], tuple[int, int]]:
        size, result = c_uint64(), c_int()
        self.step("stat", byref(size), None, byref(result))
        return lambda: (result.value, size.value)

    def read(self, offset: int, length: int) -> Callable[[], tuple[int, bytes]]:
        out, count, result = ctypes.create_string_buffer(length), c_size_t(), c_int()
        self.step("read", c_uint64(offset), c_size_t(length), out, byref(count), byref(result))
        return lambda: (result.value, out.raw[:count.value])

    def omap_page(self, after: str, prefix: str, limit: int) -> Callable[[], tuple[int, int, int]]:
        entries, more, result = c_void_p(), c_uint8(), c_int()
        self.step("omap_get_vals2", after.encode(), prefix.encode(), c_uint64(limit), byref(entries), byref(more), byref(result))
        return lambda: (result.value, more.value, lib.rados_omap_iter_size(entries))
