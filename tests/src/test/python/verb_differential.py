"""Runs every verb of stock `rados` on two clusters, and compares exit codes and output."""

from __future__ import annotations

import json
import pathlib
import random
import re
import subprocess
import tempfile

from pair import Pair, Side, wait_until

# Each line is a command. One that starts with ~ prints times, rates or the cluster's other pools, so
# only its exit code is compared.
SCRIPT = """
put o {input}
put o {input} --offset 8192
append o {input}
get o -
stat o
stat absent
get absent -
truncate o 70000
stat2 o
touch o 1000000000
create empty
create empty
set-alloc-hint o 4194304 4096
mapext empty
mapext absent
setxattr o name value
getxattr o name
listxattr o
rmxattr o name
getxattr o name
setomapval o key value
setomapval o other --input-file {input}
setomapheader o header
getomapval o key
getomapval o absent
getomapheader o
listomapkeys o
rmomapkey o other
listomapvals o
cp o copy
cp o copy --target-pool {other} --target-nspace blue --target-locator key
cp absent copy
get copy -
getomapheader copy
clearomap o
listomapkeys o
getomapheader o
mksnap before
~ lssnap
put o {input} --offset 100
listsnaps o
get o - --snap before
rollback o before
get o -
listsnaps o
rmsnap before
rmsnap before
lock get o l --lock-cookie c --lock-tag t --lock-type shared --lock-description why
lock get o l
lock list o
lock info o l
lock break o l client.1 --lock-cookie c
rm o
put big {input} --striper
get big - --striper
stat big --striper
ls --striper
rm big --striper
put spaced {input} -N blue --object-locator key
ls -N blue
~ lspools
~ df
~ export {scratch}/pool
purge {pool} --yes-i-really-really-mean-it
ls --all
~ import {scratch}/pool
ls --all
get copy -
listomapvals copy
~ cppool {pool} {other}
get copy - -p {other}
~ bench 1 write -b 4096 --max-objects 20 --no-cleanup --write-object --write-omap --write-xattr
~ bench 1 seq
~ bench 1 rand -t 1
~ cleanup
~ load-gen --num-objects 4 --max-object-size 65536 --max-op-len 8192 --run-length 1
list-inconsistent-pg {pool}
"""

# Cache tiering and deduplication.
UNSUPPORTED = """
set-redirect empty --target-pool {other} copy
set-chunk copy 0 10 --target-pool {other} copy 0 --with-reference
tier-promote copy
unset-manifest copy
tier-flush copy
tier-evict copy
cache-flush copy
cache-try-flush copy
cache-evict copy
cache-flush-evict-all
cache-try-flush-evict-all
"""
REFUSAL = "(95) Operation not supported"

VARYING = re.compile(r"20[2-9]\d-\d\d-\d\dT[\d:.+]+|client\.\d+|127\.0\.0\.1:0/\d+|cookie=\d+")

pair = Pair()
scratch = tempfile.TemporaryDirectory()
source = pathlib.Path(scratch.name, "input")
source.write_bytes(random.Random(1).randbytes(20000))
used = {"watch", "notify", "list-inconsistent-obj", "list-inconsistent-snapset"}


def prepare(side: Side) -> None:
    side.pool, other = side.create_pool("verbs"), side.create_pool("verbs-other")
    folder = pathlib.Path(scratch.name, side.label)
    folder.mkdir()
    side.names = {"pool": side.pool, "other": other, "input": source, "scratch": folder,
                  "pg": f"{side.cluster.pool_lookup(side.pool)}.0"}


def arguments(side: Side, line: str) -> list[str]:
    """Also notes that the line's verb is used."""
    words = line.lstrip("~ ").format(**side.names).split()
    used.add(words[0])
    return ["-p", side.pool, *words]


def run(side: Side, line: str) -> tuple[int, str | None]:
    code, output = side.tool("rados", *arguments(side, line))
    return code, None if line.startswith("~") else VARYING.sub("?", output.replace(side.pool, "pool"))


def compare(line: str) -> None:
    pair.same(lambda s: run(s, line))


def require_refusal(side: Side, line: str) -> None:
    done = side.run_tool("rados", *arguments(side, line))
    errors = done.stderr.decode(errors="replace")
    assert done.returncode != 0, f"{line} is not supported, but did not fail"
    assert REFUSAL in errors, f"{line} failed without saying {REFUSAL!r}: {errors}"


def watch_and_notify(side: Side) -> tuple[list[tuple[int, str | None]], bool, int]:
    command = ["rados", "-c", side.conf, "-p", side.pool, "watch", "copy"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as watcher:
        wait_until(lambda: run(side, "listwatchers copy")[1], "the watch")
        seen = [run(side, "listwatchers copy"), run(side, "~ notify copy news")]
        output = watcher.communicate("\n")[0]
    return seen, "news" in output, watcher.returncode


def scrub_report(side: Side) -> list[object]:
    pg = side.names["pg"]
    side.mon("pg deep-scrub", pgid=pg)
    wait_until(lambda: side.tool("rados", "list-inconsistent-obj", pg)[0] == 0, "the scrub")
    return [json.loads(side.tool("rados", f"list-inconsistent-{what}", pg)[1])["inconsistents"] for what in ("obj", "snapset")]


pair.each(prepare)
for line in SCRIPT.strip().splitlines():
    compare(line)
pair.same(watch_and_notify)
pair.same(scrub_report)
for line in UNSUPPORTED.strip().splitlines():
    require_refusal(pair.sides[1], line)
pair.same(lambda s: run(s, "get copy -"))

usage = subprocess.run(["rados", "--help"], capture_output=True, text=True, check=False).stdout
verbs = set(re.findall(r"^   ([a-z][\w-]+)(?:\s|$)", usage.split("GLOBAL OPTIONS")[0], re.MULTILINE))
assert len(verbs) > 50 and verbs <= used, f"never run: {verbs - used}"
pair.each(lambda s: [s.cluster.delete_pool(s.names[pool]) for pool in ("pool", "other")])
scratch.cleanup()
pair.finish()
