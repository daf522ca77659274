"""fill_cluster.py CONF POOL: fills a cluster, and checks that it is then still of use."""

from __future__ import annotations

import os
import sys
import time

import rados

DATA = os.urandom(1 << 20)
FULL_TRY = 64  # LIBRADOS_OPERATION_FULL_TRY, which the bindings do not export.


def fill(io: rados.Ioctx) -> int:
    """Writes until the cluster refuses, and returns how many objects it took."""
    count = 0
    while True:
        with rados.WriteOpCtx() as op:
            op.write_full(DATA)
            try:
                io.operate_write_op(op, f"fill-{count}", flags=FULL_TRY)
            except rados.NoSpace:
                return count
        count += 1


def main() -> None:
    conf, pool = sys.argv[1:]
    with rados.Rados(conffile=conf) as cluster, cluster.open_ioctx(pool) as io:
        count = fill(io)
        while b"OSD_FULL" not in cluster.mon_command('{"prefix":"health","detail":"detail"}', b"")[1]:
            time.sleep(0.1)
        cluster.wait_for_latest_osdmap()
        waiting = [io.aio_append("waits", bytes([i])) for i in range(3)]
        for i in range(count):
            assert io.read(f"fill-{i}", len(DATA)) == DATA
        assert not any(write.is_complete() for write in waiting), "a full cluster took a write"
        for i in range(count):
            io.remove_object(f"fill-{i}")
        for write in waiting:
            write.wait_for_complete()
            assert write.get_return_value() == 0
        assert io.read("waits") == bytes(range(3))
        print(count)


if __name__ == "__main__":
    main()
