"""Fills a release's stored cluster through stock clients, and checks it later.

    release_contents.py write DIR TAG           prints what it wrote, one fact a line
    release_contents.py check DIR FACTS OSD...  checks them, with each OSD in turn as the primary

A fact is [how to look, its arguments..., what must be seen]. What must be seen comes from what was
written, never from the cluster. Old releases' facts stay, so a way of looking is never changed.
"""

from __future__ import annotations

import hashlib
import json
import re
import sys
from pathlib import Path
from typing import Any

import boto3
import rados
import rbd
from byte_model import patched
from monitor_commands import mon_text

KIB = 1 << 10
MIB = 1 << 20


def pattern(label: str, length: int) -> bytes:
    """Bytes that compress well, yet differ in every block and with every label."""
    blocks = (f"{label}@{at};".encode().ljust(4 * KIB, b".") for at in range(0, length, 4 * KIB))
    return b"".join(blocks)[:length]


def digest(data: bytes) -> str:
    return f"{len(data)}:{hashlib.sha256(data).hexdigest()[:16]}"


def fact(*parts: object) -> None:
    print(json.dumps(parts))


class Cluster:
    """The connections, and the ways of looking."""

    def __init__(self, folder: Path) -> None:
        self.rados = rados.Rados(conffile=str(folder / "ceph.conf"))
        self.rados.connect()
        env = dict(re.findall(r"^export (\w+)=(.*)$", (folder / "s3.env").read_text(), re.M))
        self.s3 = boto3.client(
            "s3",
            endpoint_url=env["S3_ENDPOINT"],
            aws_access_key_id=env["AWS_ACCESS_KEY_ID"],
            aws_secret_access_key=env["AWS_SECRET_ACCESS_KEY"],
            region_name=env["AWS_DEFAULT_REGION"],
        )

    def command(self, prefix: str, arguments: dict[str, object]) -> str:
        return mon_text(self.rados, prefix, **arguments)

    def open(self, pool: str, namespace: str = "", snapshot: str = "") -> rados.Ioctx:
        io = self.rados.open_ioctx(pool)
        io.set_namespace(namespace)
        if snapshot:
            io.set_read(io.lookup_snap(snapshot).snap_id)
        return io

    def names(self, pool: str, namespace: str) -> list[str]:
        """As in Ceph, a listing also has the objects that live on only in a snapshot."""
        return sorted(entry.key for entry in self.open(pool, namespace).list_objects())

    def data(self, pool: str, namespace: str, snapshot: str, name: str) -> str | None:
        try:
            return digest(self.open(pool, namespace, snapshot).read(name, 8 * MIB))
        except rados.ObjectNotFound:
            return None

    def xattrs(self, pool: str, namespace: str, snapshot: str, name: str) -> dict[str, str]:
        return {key: digest(value) for key, value in self.open(pool, namespace, snapshot).get_xattrs(name)}

    def omap(self, pool: str, namespace: str, snapshot: str, name: str) -> dict[str, str]:
        io = self.open(pool, namespace, snapshot)
        with rados.ReadOpCtx() as op:
            entries, _ = io.get_omap_vals(op, "", "", 100)
            io.operate_read_op(op, name)
            return {key: digest(value) for key, value in entries}

    def lockers(self, pool: str, image: str) -> list[str]:
        with rbd.Image(self.open(pool), image, read_only=True) as opened:
            return [cookie for _, cookie, _ in opened.list_lockers()["lockers"]]

    def image(self, pool: str, name: str, snapshot: str | None) -> str:
        with rbd.Image(self.open(pool), name, snapshot, read_only=True) as opened:
            return digest(opened.read(0, opened.size()))

    def version(self, bucket: str, key: str, version_id: str) -> list[str | dict[str, str]]:
        answer = self.s3.get_object(Bucket=bucket, Key=key, VersionId=version_id)
        return [digest(answer["Body"].read()), answer["Metadata"]]

    def history(self, bucket: str) -> list[list[str]]:
        answer = self.s3.list_object_versions(Bucket=bucket)
        return [[entry["VersionId"] for entry in answer[kind]] for kind in ("Versions", "DeleteMarkers")]

    def keys(self, bucket: str) -> list[str]:
        return [entry["Key"] for entry in self.s3.list_objects_v2(Bucket=bucket)["Contents"]]

    def uploads(self, bucket: str) -> list[str]:
        return [entry["UploadId"] for entry in self.s3.list_multipart_uploads(Bucket=bucket)["Uploads"]]


def make_pools(cluster: Cluster) -> None:
    """Repeating any of these changes nothing."""
    profile = ["k=2", "m=1", "crush-failure-domain=osd"]
    cluster.command("osd pool set", {"pool": "data", "var": "size", "val": "3"})
    cluster.command("osd erasure-code-profile set", {"name": "two-one", "profile": profile})
    coded = {"pool_type": "erasure", "erasure_code_profile": "two-one"}
    for pool, kind, values in (
        ("coded", coded, {"min_size": "2"}),
        ("coded-images", coded, {"min_size": "2", "allow_ec_overwrites": "true"}),
        ("compressed", {}, {"compression_mode": "force"}),
        ("images", {}, {}),
    ):
        cluster.command("osd pool create", {"pool": pool, "pg_num": 4, **kind})
        for name, value in values.items():
            cluster.command("osd pool set", {"pool": pool, "var": name, "val": value})
    cluster.rados.wait_for_latest_osdmap()


def write_monitor(cluster: Cluster, tag: str) -> None:
    cluster.command("config-key set", {"key": tag, "val": f"set {tag}"})
    fact("command", "config-key get", {"key": tag}, f"set {tag}")
    user = {"entity": f"client.{tag}"}
    secret = cluster.command("auth get-or-create-key", {**user, "caps": ["mon", "allow r"]})
    fact("command", "auth get-key", user, secret)
    cluster.command("config set", {"who": f"client.{tag}", "name": "rbd_cache", "value": "false"})
    fact("command", "config get", {"who": f"client.{tag}", "key": "rbd_cache"}, "false")


def write_objects(cluster: Cluster, pool: str, tag: str) -> None:
    """In the namespace `tag`, on both sides of a snapshot of that name."""
    io = cluster.open(pool, tag)
    sizes = {"empty": 0, "tiny": 11, "block": 4 * KIB, "große": MIB + 5, "removed": 9 * KIB}
    old = {name: pattern(f"{pool}/{tag}/{name}", size) for name, size in sizes.items()}
    for name, data in old.items():
        io.write_full(name, data)
    io.write("holes", b"far", 2 * MIB)
    old["holes"] = patched(b"", 2 * MIB, b"far")
    write_metadata(io, pool, tag, tag, b"old")
    io.create_snap(tag)
    cluster.rados.wait_for_latest_osdmap()

    new = dict(old)
    for offset, length in ((5, 100), (8 * KIB, 4 * KIB), (100_000, 300_000)):
        patch = pattern(f"patch{offset}", length)
        io.write("große", patch, offset)
        new["große"] = patched(new["große"], offset, patch)
    io.append("tiny", b" and more")
    new["tiny"] += b" and more"
    io.trunc("block", 1000)
    new["block"] = old["block"][:1000]
    io.remove_object("removed")
    del new["removed"]
    write_metadata(io, pool, tag, "", b"new")

    fact("names", pool, tag, sorted(old))
    for name in old:
        fact("data", pool, tag, tag, name, digest(old[name]))
        fact("data", pool, tag, "", name, digest(new[name]) if name in new else None)


def write_metadata(io: rados.Ioctx, pool: str, tag: str, seen_at: str, value: bytes) -> None:
    entries = {"short": value, "long": value * 3000}
    with rados.WriteOpCtx() as op:
        io.set_omap(op, tuple(entries), tuple(entries.values()))
        io.operate_write_op(op, "tiny")
    for key, entry in entries.items():
        io.set_xattr("tiny", key, entry)
    for kind in ("omap", "xattrs"):
        fact(kind, pool, tag, seen_at, "tiny", {key: digest(entry) for key, entry in entries.items()})


def write_images(cluster: Cluster, tag: str) -> None:
    """An image with erasure-coded data, its snapshot, and a replicated clone of that."""
    io, size, clone = cluster.open("images"), 2 * MIB, f"{tag}-clone"
    rbd.RBD().create(io, tag, size, order=18, data_pool="coded-images")
    base = patched(bytes(size), 200 * KIB, pattern(tag, 400 * KIB))
    with rbd.Image(io, tag) as image:
        image.write(pattern(tag, 400 * KIB), 200 * KIB)
        image.create_snap("base")
        image.protect_snap("base")
        image.write(b"parent", 300 * KIB)
    rbd.RBD().clone(io, tag, "base", io, clone, features=rbd.RBD_FEATURE_LAYERING)
    with rbd.Image(io, clone) as image:
        image.write(b"child", 210 * KIB)
        image.lock_exclusive("held")
    fact("image", "images", tag, "base", digest(base))
    fact("image", "images", tag, None, digest(patched(base, 300 * KIB, b"parent")))
    fact("image", "images", clone, None, digest(patched(base, 210 * KIB, b"child")))
    fact("lockers", "images", clone, ["held"])


def write_bucket(cluster: Cluster, bucket: str) -> None:
    s3 = cluster.s3
    s3.create_bucket(Bucket=bucket)
    s3.put_bucket_versioning(Bucket=bucket, VersioningConfiguration={"Status": "Enabled"})
    versions = {}

    def stored(key: str, answer: dict[str, Any], data: bytes, metadata: dict[str, str]) -> None:
        versions.setdefault(key, []).insert(0, answer["VersionId"])
        fact("version", bucket, key, answer["VersionId"], [digest(data), metadata])

    for key, size in (("deleted", 10), ("notes/a", 20), ("notes/a", 70 * KIB)):
        data, metadata = pattern(f"{bucket}/{key}", size), {"size": str(size)}
        stored(key, s3.put_object(Bucket=bucket, Key=key, Body=data, Metadata=metadata), data, metadata)
    marker = s3.delete_object(Bucket=bucket, Key="deleted")["VersionId"]

    for key in ("parts", "unfinished"):
        upload = {"Bucket": bucket, "Key": key}
        upload["UploadId"] = s3.create_multipart_upload(**upload)["UploadId"]
        data = pattern(f"{bucket}/{key}", 100 * KIB)
        parts = [{"PartNumber": 1, "ETag": s3.upload_part(**upload, PartNumber=1, Body=data)["ETag"]}]
        if key == "parts":
            stored(key, s3.complete_multipart_upload(**upload, MultipartUpload={"Parts": parts}), data, {})
        else:
            fact("uploads", bucket, [upload["UploadId"]])
    fact("history", bucket, [[version for key in sorted(versions) for version in versions[key]], [marker]])
    fact("keys", bucket, ["notes/a", "parts"])


def write(cluster: Cluster, tag: str) -> None:
    make_pools(cluster)
    write_monitor(cluster, tag)
    for pool in ("data", "coded", "compressed"):
        write_objects(cluster, pool, tag)
    write_images(cluster, tag)
    write_bucket(cluster, tag)


def check(cluster: Cluster, facts_file: str, *primaries: str) -> None:
    facts = [json.loads(line) for line in Path(facts_file).read_text().splitlines()]
    for primary in map(int, primaries):
        for osd in range(3):
            cluster.command("osd primary-affinity", {"id": osd, "weight": float(osd == primary)})
        cluster.rados.wait_for_latest_osdmap()
        for look, *arguments, expected in facts:
            seen = getattr(cluster, look)(*arguments)
            assert seen == expected, f"osd.{primary}: {look} {arguments} is {seen}, not {expected}"
        print(len(facts), "facts hold")


if __name__ == "__main__":
    {"write": write, "check": check}[sys.argv[1]](Cluster(Path(sys.argv[2])), *sys.argv[3:])
