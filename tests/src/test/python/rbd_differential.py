"""Sends the same seeded calls through the stock rbd bindings to two clusters.

With `CONF,PROFILE` the images keep their data in an erasure-coded pool.
"""

from __future__ import annotations

import datetime
import random
import time
from collections.abc import Callable
from typing import Any

import rbd
from call_coverage import Coverage, run_weighted
from object_calls import Digest, digest
from pair import Pair, Side, answer

IMAGES = ["one", "two", "thrée 3", "four"]
SNAPSHOTS = ["s1", "s2", "s3"]
ORDER = 16
LAYERING = rbd.RBD_FEATURE_LAYERING
OBJECT_MAP = rbd.RBD_FEATURE_OBJECT_MAP | rbd.RBD_FEATURE_FAST_DIFF
DEFAULT_FEATURES = LAYERING | rbd.RBD_FEATURE_EXCLUSIVE_LOCK | OBJECT_MAP | rbd.RBD_FEATURE_DEEP_FLATTEN
OUT_OF_SCOPE = ("mirror", "migration", "group_", "encryption", "aio_open", "aio_close")

pool_api = rbd.RBD()


def changes(image: rbd.Image, since: str | None = None, whole_objects: bool = False) -> list[tuple[int, int, bool]]:
    found = []
    image.diff_iterate(0, image.size(), since, lambda *extent: found.append(extent), whole_object=whole_objects)
    return found


def describe_snapshot(image: rbd.Image, snapshot: dict[str, Any]) -> tuple[object, ...]:
    if snapshot["namespace"] == rbd.RBD_SNAP_NAMESPACE_TYPE_TRASH:
        return "trash", image.snap_get_trash_namespace(snapshot["id"]), snapshot["size"]
    return snapshot["name"], snapshot["size"], image.is_protected_snap(snapshot["name"])


def all_of(image: rbd.Image) -> tuple[object, ...]:
    facts = {key: value for key, value in image.stat().items() if key != "block_name_prefix"}
    # A snapshot in the trash has a random name.
    parent = answer(lambda _: [name if name in IMAGES + SNAPSHOTS else "?" for name in image.parent_info()[1:]], None)
    snapshots = [describe_snapshot(image, snapshot) for snapshot in image.list_snaps()]
    return (facts, image.features() & ~rbd.RBD_FEATURE_DATA_POOL, image.op_features(), image.flags(), image.overlap(),
            parent, snapshots, image.stripe_unit(), image.stripe_count(), list(image.metadata_list()),
            digest(image.read(0, image.size())))


class ImageCalls:
    WEIGHTS = {
        "create": 5, "write": 12, "discard": 4, "resize": 3, "snapshot": 6, "change_snapshot": 7, "read_snapshot": 3,
        "clone": 5, "flatten": 2, "children": 2, "diff": 4, "features": 2, "metadata": 2, "locks": 2, "copy": 1.5,
        "rename": 1, "remove": 2.5, "trash": 2, "maintain": 2, "listing": 1,
    }

    def __init__(self, pair: Pair, source: random.Random) -> None:
        self.pair, self.same, self.random = pair, pair.same, source
        for side in pair.sides:
            side.data_pool = side.create_pool("image-data") if side.profile else None
            side.profile = ""
            side.pool = side.create_pool("images")
            side.io = side.cluster.open_ioctx(side.pool)
            side.cluster.conf_set("rbd_cache", "false")
            pool_api.pool_init(side.io, False)

    def name(self) -> str:
        return self.random.choice(IMAGES)

    def existing(self) -> tuple[str, str]:
        """Mostly an image that exists, and mostly one of its snapshots."""
        io = self.pair.sides[0].io
        names = sorted(pool_api.list(io))
        if not names or self.random.random() < 0.05:
            return self.name(), self.random.choice(SNAPSHOTS)
        name = self.random.choice(names)
        with rbd.Image(io, name, read_only=True) as image:
            snapshots = [snapshot["name"] for snapshot in image.list_snaps() if snapshot["name"] in SNAPSHOTS]
        return name, self.random.choice(snapshots * 5 + SNAPSHOTS[:1])

    def extent(self) -> tuple[int, int]:
        unit = self.random.choice([1, 4096, 1 << ORDER])
        return self.random.randrange(300_000) // unit * unit, max(unit, self.random.randrange(140_000) // unit * unit)

    def on_image(self, name: str, action: Callable[[rbd.Image], object], **options: object) -> None:
        def call(side: Side) -> tuple[object, tuple[object, ...]]:
            with rbd.Image(side.io, name, **options) as image:
                return answer(lambda _: action(image), side), all_of(image)

        self.pair.history.append(f"next: line {action.__code__.co_firstlineno}")
        self.same(call)

    def create(self) -> None:
        name, size = self.name(), self.random.randrange(100_000, 500_000)
        features = self.random.choice([DEFAULT_FEATURES] * 3 + [LAYERING, DEFAULT_FEATURES & ~rbd.RBD_FEATURE_DEEP_FLATTEN, 0])
        striping = self.random.choice([{}, {}, {"stripe_unit": 4096, "stripe_count": 3}])
        self.same(lambda s: pool_api.create(s.io, name, size, ORDER, False, features, data_pool=s.data_pool, **striping))

    def write(self) -> None:
        name, (offset, length) = self.existing()[0], self.extent()
        data = self.random.choice([self.random.randbytes] * 3 + [bytes])(length)
        self.on_image(name, lambda image: (image.write(data, offset), image.flush(), image.invalidate_cache()))

    def discard(self) -> None:
        name, extent, method = self.existing()[0], self.extent(), self.random.choice(["discard", "write_zeroes"])
        self.on_image(name, lambda image: getattr(image, method)(*extent))

    def resize(self) -> None:
        name, size = self.existing()[0], self.random.randrange(500_000)
        self.on_image(name, lambda image: image.resize(size))

    def snapshot(self) -> None:
        name, snapshot = self.existing()[0], self.random.choice(SNAPSHOTS)
        self.on_image(name, lambda image: image.create_snap(snapshot))

    def change_snapshot(self) -> None:
        (name, snapshot), other, limit = self.existing(), self.random.choice(SNAPSHOTS), self.random.randrange(4)
        self.on_image(name, self.random.choice([
            lambda image: image.protect_snap(snapshot),
            lambda image: image.unprotect_snap(snapshot),
            lambda image: image.remove_snap(snapshot),
            lambda image: image.remove_snap2(snapshot, rbd.RBD_SNAP_REMOVE_UNPROTECT),
            lambda image: image.remove_snap_by_id(image.snap_get_id(snapshot)),
            lambda image: image.rename_snap(snapshot, other),
            lambda image: image.rollback_to_snap(snapshot),
            lambda image: (image.set_snap_limit(limit), image.get_snap_limit(), answer(lambda _: image.create_snap(other), None),
                           image.remove_snap_limit()),
        ]))

    def read_snapshot(self) -> None:
        name, snapshot = self.existing()
        self.on_image(name, lambda image: image.write(b"refused", 0), snapshot=snapshot)

    def clone(self) -> None:
        (parent, snapshot), name, clone_format = self.existing(), self.name(), self.random.choice(["1", "2"])
        if clone_format == "1":
            self.on_image(parent, lambda image: image.protect_snap(snapshot))
        self.pair.each(lambda s: s.cluster.conf_set("rbd_default_clone_format", clone_format))
        self.same(lambda s: pool_api.clone(s.io, parent, snapshot, s.io, name, data_pool=s.data_pool))

    def flatten(self) -> None:
        self.on_image(self.existing()[0], lambda image: image.flatten())

    def children(self) -> None:
        name, snapshot = self.existing()
        self.on_image(name, lambda image: (sorted(child for _, child in image.list_children()),
                                           sorted((child["image"], child["trash"]) for child in image.list_children2()),
                                           sorted(child["image"] for child in image.list_descendants())), snapshot=snapshot)

    def diff(self) -> None:
        name, snapshot = self.existing()
        since, whole_objects = self.random.choice([None, snapshot]), self.random.random() < 0.5
        self.on_image(name, lambda image: changes(image, since, whole_objects))

    def features(self) -> None:
        name, enable = self.existing()[0], self.random.random() < 0.5
        bits = self.random.choice([OBJECT_MAP, OBJECT_MAP, rbd.RBD_FEATURE_EXCLUSIVE_LOCK, rbd.RBD_FEATURE_DEEP_FLATTEN, LAYERING])
        self.on_image(name, lambda image: image.update_features(bits, enable))

    def metadata(self) -> None:
        name, key, value = self.existing()[0], self.random.choice(["k", "é"]), self.random.choice(["", "v"])
        self.on_image(name, self.random.choice([
            lambda image: image.metadata_set(key, value),
            lambda image: image.metadata_get(key),
            lambda image: image.metadata_remove(key),
        ]))

    def locks(self) -> None:
        def advisory(image: rbd.Image) -> tuple[object, ...]:
            image.lock_shared("c1", "tag")
            seen = [answer(lambda _: image.lock_exclusive("c2"), None), image.lock_shared("c2", "tag"), image.unlock("c1")]
            lockers = image.list_lockers()
            return seen, lockers["tag"], lockers["exclusive"], [locker[1] for locker in lockers["lockers"]], image.unlock("c2")

        def managed(image: rbd.Image) -> tuple[bool, int, None]:
            image.lock_acquire(rbd.RBD_LOCK_MODE_EXCLUSIVE)
            return image.is_exclusive_lock_owner(), len(list(image.lock_get_owners())), image.lock_release()

        self.on_image(self.existing()[0], self.random.choice([advisory, managed]))

    def copy(self) -> None:
        source, name, method = self.existing()[0], self.name(), self.random.choice(["copy", "deep_copy"])

        def call(side: Side) -> None:
            with rbd.Image(side.io, source) as image:
                getattr(image, method)(side.io, name, data_pool=side.data_pool)

        self.same(call)
        self.on_image(name, lambda image: None)

    def rename(self) -> None:
        old, new = self.existing()[0], self.name()
        self.same(lambda s: pool_api.rename(s.io, old, new))

    def remove(self) -> None:
        name = self.existing()[0]
        if self.random.random() < 0.8:
            self.on_image(name, lambda image: [image.remove_snap2(snapshot["name"], rbd.RBD_SNAP_REMOVE_UNPROTECT)
                                               for snapshot in list(image.list_snaps()) if snapshot["name"] in SNAPSHOTS])
        self.same(lambda s: pool_api.remove(s.io, name))

    def trash(self) -> None:
        name, restored, delay = self.existing()[0], self.name(), self.random.choice([0, 3600])

        def call(side: Side) -> tuple[list[object], object]:
            pool_api.trash_move(side.io, name, delay)
            [image_id] = [entry["id"] for entry in pool_api.trash_list(side.io) if entry["source"] == "USER"]
            entry = pool_api.trash_get(side.io, image_id)
            seen = [entry["name"], answer(lambda _: pool_api.trash_restore(side.io, image_id, restored), side)]
            seen.append(answer(lambda _: pool_api.trash_remove(side.io, image_id), side))
            return seen, answer(lambda _: pool_api.trash_restore(side.io, image_id, name), side)

        self.same(call)

    def maintain(self) -> None:
        self.on_image(self.existing()[0], self.random.choice([lambda image: image.sparsify(4096), lambda image: image.rebuild_object_map()]))

    def listing(self) -> None:
        self.same(lambda s: (sorted(pool_api.list(s.io)), sorted(entry["name"] for entry in pool_api.list2(s.io)),
                             pool_api.pool_stats_get(s.io)))

    def the_rest(self) -> None:
        """The methods whose answers do not depend on what went before."""
        same = self.same
        same(lambda s: (pool_api.version(), pool_api.features_from_string(pool_api.features_to_string(LAYERING))))
        same(lambda s: (pool_api.pool_metadata_set(s.io, "k", "v"), pool_api.pool_metadata_get(s.io, "k"),
                        list(pool_api.pool_metadata_list(s.io)), pool_api.pool_metadata_remove(s.io, "k")))
        same(lambda s: (pool_api.config_set(s.io, "rbd_cache", "false"), pool_api.config_get(s.io, "rbd_cache"),
                        len(list(pool_api.config_list(s.io))), pool_api.config_remove(s.io, "rbd_cache")))
        same(lambda s: (pool_api.namespace_create(s.io, "blue"), pool_api.namespace_exists(s.io, "blue"), pool_api.namespace_list(s.io)))
        same(lambda s: pool_api.namespace_create(s.io, "blue"))
        same(lambda s: (s.io.set_namespace("blue"), pool_api.create(s.io, "base", 1 << 20, ORDER, False, data_pool=s.data_pool)))
        same(lambda s: pool_api.namespace_remove(s.io, "blue"))
        same(self.inspect_base)
        self.on_image("base", self.asynchronously)
        same(self.take_lock_from_another_client)
        same(lambda s: (pool_api.trash_move(s.io, "base", 0),
                        pool_api.trash_purge(s.io, datetime.datetime.now() + datetime.timedelta(days=2)), list(pool_api.trash_list(s.io))))
        same(lambda s: (pool_api.namespace_remove(s.io, "blue"), pool_api.namespace_list(s.io)))

    @staticmethod
    def inspect_base(side: Side) -> list[object]:
        with rbd.Image(side.io, "base") as image:
            image.require_not_closed()
            image.create_snap("s")
            snap_id = image.snap_get_id("s")
            times = [image.create_timestamp(), image.access_timestamp(), image.modify_timestamp(), image.get_snap_timestamp(snap_id)]
            seen = [[abs(moment.replace(tzinfo=datetime.UTC).timestamp() - time.time()) < 600 for moment in times]]
            seen += [image.get_name(), image.id() in image.block_name_prefix(), image.data_pool_id() >= 0, image.old_format(), image.group()]
            seen += [image.snap_exists("s"), image.snap_get_name(snap_id), image.snap_get_namespace_type(snap_id), len(list(image.watchers_list()))]
            seen += [image.config_set("rbd_cache", "false"), image.config_get("rbd_cache"), len(list(image.config_list())), image.config_remove("rbd_cache")]
            side.cluster.conf_set("rbd_default_clone_format", "2")
            pool_api.clone(side.io, "base", "s", side.io, "child", data_pool=side.data_pool)
            with rbd.Image(side.io, "child") as child:
                seen += [child.parent_id() == image.id(), child.get_parent_image_spec()["pool_namespace"]]
            seen += [image.set_snap_by_id(snap_id), image.set_snap(None), image.remove_snap("s"), all_of(image)]
            pool_api.remove(side.io, "child")
            return seen

    @staticmethod
    def asynchronously(image: rbd.Image) -> tuple[list[tuple[bool, int]], list[Digest]]:
        read = []
        results = []
        for start in (lambda done: image.aio_write(b"x" * 9000, 100, done), lambda done: image.aio_discard(0, 4096, done),
                      lambda done: image.aio_write_zeroes(5000, 10, done), image.aio_flush,
                      lambda done: image.aio_read(0, 10000, lambda _, data: read.append(digest(data)))):
            completion = start(lambda _: None)
            completion.wait_for_complete_and_cb()
            results.append((completion.is_complete(), completion.get_return_value()))
        return results, read

    @staticmethod
    def take_lock_from_another_client(side: Side) -> list[object]:
        """First by asking, through watch and notify; then by breaking it, which fences its holder."""
        other = side.connect(conf={"rbd_cache": "false"})
        io = other.open_ioctx(side.pool)
        io.set_namespace("blue")
        theirs = rbd.Image(io, "base")
        with rbd.Image(side.io, "base") as ours:
            seen = [theirs.write(b"theirs", 0), ours.write(b"ours", 0), ours.is_exclusive_lock_owner(), theirs.read(0, 6)]
            theirs.lock_acquire(rbd.RBD_LOCK_MODE_EXCLUSIVE)
            [owner] = ours.lock_get_owners()
            ours.lock_break(rbd.RBD_LOCK_MODE_EXCLUSIVE, owner["owner"])
            seen += [ours.write(b"after", 0), answer(lambda _: theirs.write(b"fenced", 0), side), ours.read(0, 6)]
            seen.append(answer(lambda _: ours.break_lock("client.1", "nobody"), side))
            seen.append(answer(lambda _: ours.lock_release(), side))
        side.kept_open = other, io, theirs
        return seen


def main() -> None:
    pair = Pair()
    coverage = Coverage(rbd.RBD, rbd.Image, rbd.Completion)
    source = random.Random(pair.options.seed)
    calls = ImageCalls(pair, source)
    run_weighted(calls, ImageCalls.WEIGHTS, source, pair.options.rounds)
    if not pair.options.random_only:
        calls.the_rest()
        coverage.require_all(but=OUT_OF_SCOPE)
    pair.each(lambda s: [s.cluster.delete_pool(pool) for pool in (s.pool, s.data_pool) if pool])
    pair.finish()


main()
