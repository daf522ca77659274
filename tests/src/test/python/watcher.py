"""Watches an object through stock librados, and prints what it hears, until it is killed."""

import queue
import sys

import rados

conf, pool, name = sys.argv[1:]
events = queue.Queue()
with rados.Rados(conffile=conf) as cluster, cluster.open_ioctx(pool) as io:
    with io.watch(name, lambda *event: events.put(event[-1].decode()), lambda _, error: events.put(f"lost: {error}")):
        print("watching", flush=True)
        while True:
            print(events.get(), flush=True)
