"""Tries every kind of request with keys that each lack something, on two clusters."""

from __future__ import annotations

import base64
import itertools
import json
import os
import re
from collections.abc import Callable
from typing import TypeVar

import rados
import rbd
from object_calls import envelope, omap, text
from pair import Pair, Side, answer

OSD_CAPS = [
    None, "allow r", "allow w", "allow x", "allow rw", "allow rx", "allow rwx", "allow *",
    "allow class-read", "allow class-write", "allow class hello", "allow class hello say_hello",
    "allow rwx pool={pool}", "allow rwx pool=another", "allow r, allow w pool={pool}",
    "allow rwx namespace=blue", "allow rwx pool={pool} namespace=bl*", "allow rwx object_prefix pre",
    "allow rwx tag tester team=one", "allow rwx tag tester team=two", "allow rwx network 192.0.2.0/24",
    "profile rbd pool={pool}", "profile rbd pool=another", "profile rbd-read-only pool={pool}",
]
MON_CAPS = ["allow r", "allow rw", "allow rwx", "allow *", "profile rbd", "allow r, allow command \"config-key get\""]

OBJECT_ACTIONS = [
    lambda io, name: io.read(name, 1),
    lambda io, name: io.write(name, b"d"),
    lambda io, name: io.get_xattr(name, "x"),
    lambda io, name: io.rm_xattr(name, "absent"),
    lambda io, name: omap(io, name, lambda op: io.get_omap_keys(op, "", 1)),
    lambda io, name: io.execute(name, "hello", "say_hello", b""),
    lambda io, name: io.execute(name, "hello", "write_return_data", b""),
    lambda io, name: io.execute(name, "refcount", "get", envelope(text(b"tag") + b"\0")),
    lambda io, name: io.watch(name, print).close(),
    lambda io, name: io.notify(name, "x"),
    lambda io, name: sorted(entry.key for entry in io.list_objects()),
]
OBJECTS = [("", "plain"), ("", "prefixed"), ("blue", "plain")]

Caps = TypeVar("Caps", bound=str | None)

pair = Pair()
numbers = itertools.count()


def log_in(side: Side, mon: str, osd: str | None, key: str | None = None) -> rados.Rados:
    name = f"client.{side.pool}-{next(numbers)}"
    caps = ["mon", mon] + (["osd", osd.format(pool=side.pool)] if osd else [])
    [entry] = side.mon("auth get-or-create", entity=name, caps=caps)
    return side.connect(name=name, conf={"keyring": "", "key": key or entry["key"]})


def prepare(side: Side) -> None:
    side.pool = side.create_pool("caps")
    side.io = side.cluster.open_ioctx(side.pool)
    side.io.application_enable("tester")
    side.io.application_metadata_set("tester", "team", "one")
    for space, name in OBJECTS:
        side.io.set_namespace(space)
        side.io.write_full(name, b"data")
    side.io.set_namespace("")
    side.images = side.create_pool("caps-images")
    rbd.RBD().create(side.cluster.open_ioctx(side.images), "image", 1 << 20, old_format=False)


def try_objects(side: Side, caps: str | None) -> list[object]:
    client = log_in(side, "allow r", caps)
    answers = []
    with client.open_ioctx(side.pool) as io:
        for space, name in OBJECTS:
            io.set_namespace(space)
            answers.append([answer(lambda _: action(io, name), side) for action in OBJECT_ACTIONS])
        # Ceph 16 disregards tags and networks when it decides who may take snapshots.
        if not re.search("tag|network", caps or ""):
            answers.append(answer(lambda _: io.remove_self_managed_snap(io.create_self_managed_snap()), side))
    answers.append(client.osd_command(0, json.dumps({"prefix": "dump_ops_in_flight"}), b"")[0] == 0)
    client.shutdown()
    return answers


def try_monitor(side: Side, caps: str) -> list[object]:
    def command(prefix: str, **arguments: object) -> int:
        return client.mon_command(json.dumps({"prefix": prefix, **arguments}), b"")[0]

    client = log_in(side, caps, None)
    scratch = f"{side.pool}-scratch"
    answers = [
        command("status"), command("osd dump"), command("auth ls"), command("auth get", entity="client.admin"),
        command("config-key get", key="absent"), command("config-key set", key=scratch, val="v"),
        command("osd pool set-quota", pool=side.pool, field="max_objects", val="0"),
        answer(lambda _: client.blocklist_add("192.0.2.1:0/7", 1), side),
        answer(lambda _: (client.create_pool(scratch), client.delete_pool(scratch)), side),
        answer(lambda _: client.open_ioctx(side.images).create_snap("s"), side),
    ]
    client.shutdown()
    return answers


def try_image(side: Side, profile: str) -> list[object]:
    client = log_in(side, "profile rbd", f"profile {profile} pool={side.images}")

    def use(action: Callable[[rbd.Image], object], **options: object) -> object:
        with client.open_ioctx(side.images) as io, rbd.Image(io, "image", **options) as image:
            return action(image)

    answers = [answer(lambda _: use(lambda image: image.read(0, 1), read_only=True), side),
               answer(lambda _: use(lambda image: (image.write(b"x", 0), image.create_snap("s"))), side)]
    client.shutdown()
    return answers


def with_wrong_key(side: Side) -> rados.Rados:
    key = base64.b64encode(b"\1\0" + bytes(8) + b"\x10\0" + os.urandom(16)).decode()
    return log_in(side, "allow *", "allow *", key)


def copy_out(side: Side, source_caps: str) -> int:
    """The exit code of a copy into the pool of images. Ceph asks for no right to the source."""
    name = f"client.{side.pool}-{next(numbers)}"
    caps = ["mon", "allow r", "osd", f"allow rw pool={side.images}, {source_caps} pool={side.pool}"]
    [entry] = side.mon("auth get-or-create", entity=name, caps=caps)
    login = ["-n", name, "--keyring", "", "--key", entry["key"]]
    return side.tool("rados", *login, "-p", side.pool, "cp", "plain", "copy", "--target-pool", side.images)[0]


def compare(attempt: Callable[[Side, Caps], list[object]], caps: Caps) -> None:
    pair.same(lambda s: attempt(s, caps))


pair.each(prepare)
for attempt, choices in ((try_objects, OSD_CAPS), (try_image, ["rbd-read-only", "rbd"]), (try_monitor, MON_CAPS)):
    for caps in choices:
        compare(attempt, caps)
assert pair.same(lambda s: copy_out(s, "allow r")) == 0
assert copy_out(pair.sides[1], "allow w") != 0
assert pair.same(with_wrong_key)[0] == "PermissionDeniedError"
pair.each(lambda s: [s.cluster.delete_pool(pool) for pool in (s.pool, s.images)])
pair.finish()
