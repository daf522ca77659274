"""Sends, through stock librados, what would fill an OSD's memory if it were not bounded. Usage: CONF POOL"""

from __future__ import annotations

import concurrent.futures
import ctypes
import errno
import faulthandler
import sys
from collections.abc import Callable

import rados

from native import Client, lib

MIB = 1 << 20
conf, pool = sys.argv[1:]
faulthandler.dump_traceback_later(240, exit=True)
cluster = rados.Rados(conffile=conf)
cluster.connect()
io = cluster.open_ioctx(pool)
native = Client(conf, pool)


def refused(code: int, call: Callable[..., object], *arguments: object) -> None:
    try:
        call(*arguments)
    except rados.Error as error:
        assert error.errno == code, f"{call.__name__}: {error.errno} and not {code}"
    else:
        raise AssertionError(f"{call.__name__} was not refused")


def set_omap(name: str, count: int, value: bytes, through: rados.Ioctx = io) -> None:
    with rados.WriteOpCtx() as op:
        through.set_omap(op, tuple(map(str, range(count))), (value,) * count)
        through.operate_write_op(op, name)


def get_omap(name: str, times: int) -> list[int]:
    with rados.ReadOpCtx() as op:
        pages = [io.get_omap_vals_by_keys(op, ("0",))[0] for _ in range(times)]
        io.operate_read_op(op, name)
        return [len(value) for page in pages for _, value in page]


def what_is_too_large_is_refused() -> None:
    huge = bytes(60 * MIB)
    io.write_full("o", b"kept")
    refused(errno.EFBIG, set_omap, "o", 1, huge)
    refused(errno.EFBIG, io.set_xattr, "o", "name", huge)
    refused(errno.EMSGSIZE, set_omap, "o", 60, bytes(MIB))
    refused(errno.E2BIG, set_omap, "o", 100_001, b"")
    refused(errno.EMSGSIZE, io.execute, "o", "lock", "get_info", b"\1\1" + b"".join(
        size.to_bytes(4, "little") for size in (len(huge) + 4, len(huge))) + huge)
    assert lib.rados_notify2(native.io, b"o", huge, len(huge), ctypes.c_uint64(1000), None, None) == -errno.EMSGSIZE
    assert native.write("o", [("omap_cmp", False, huge, 1, b"")])[0] == -errno.EMSGSIZE
    assert io.read("o") == b"kept"


def the_largest_that_is_allowed_is_stored() -> None:
    set_omap("many", 100_000, bytes(64))
    set_omap("large", 2, bytes(4 * MIB))
    assert get_omap("large", 5) == [4 * MIB] * 5
    refused(errno.EOVERFLOW, get_omap, "large", 50)


def many_connections_take_turns() -> None:
    value = bytes(4 * MIB)

    def write(_: int) -> None:
        with rados.Rados(conffile=conf) as own, own.open_ioctx(pool) as through:
            set_omap("large", 2, value, through)

    with concurrent.futures.ThreadPoolExecutor(32) as threads:
        list(threads.map(write, range(32)))


def large_replies_after_small_ones_take_turns() -> None:
    """The OSD expects replies as small as the last ones, and so admits all of these at once."""
    for _ in range(100):
        io.stat("large")
    ops = [io.create_read_op() for _ in range(100)]
    pages = [io.get_omap_vals_by_keys(op, ("0",))[0] for op in ops]
    waits = [io.aio_write_full("large", b"the reads queue behind this")]
    waits += [io.operate_aio_read_op(op, "large") for op in ops]
    for wait in waits:
        wait.wait_for_complete()
    assert [len(value) for page in pages for _, value in page] == [4 * MIB] * len(ops)


def the_largest_writes_and_reads_at_once_take_turns() -> None:
    """Every OSD leads some of them and copies the others. Unaligned data is held twice."""
    data = bytes(85 * MIB)
    names = [f"largest-{number}" for number in range(5)]
    with rados.Rados(conffile=conf, conf={"objecter_inflight_op_bytes": str(1024 * MIB)}) as eager, \
            eager.open_ioctx(pool) as through:
        writes = [through.aio_write(name, data, 1) for name in names]
        reads = [through.aio_read(name, len(data), 1, lambda *_: None) for name in names]
        for wait in writes + reads:
            wait.wait_for_complete()
        assert [wait.get_return_value() for wait in writes + reads] == [0] * len(names) + [len(data)] * len(names)
    for name in names:
        io.remove_object(name)


what_is_too_large_is_refused()
the_largest_that_is_allowed_is_stored()
many_connections_take_turns()
large_replies_after_small_ones_take_turns()
the_largest_writes_and_reads_at_once_take_turns()
print("done")
