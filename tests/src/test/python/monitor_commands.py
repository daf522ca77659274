"""Monitor commands that must succeed."""

from __future__ import annotations

import json
from typing import Any

import rados


def mon_text(cluster: rados.Rados, prefix: str, /, **arguments: object) -> str:
    result, output, status = cluster.mon_command(json.dumps({"prefix": prefix, **arguments}), b"")
    assert result == 0, f"{prefix}: {result} {status}"
    return output.decode().strip()


def mon_json(cluster: rados.Rados, prefix: str, /, **arguments: object) -> Any:
    """None if the command has no output."""
    output = mon_text(cluster, prefix, format="json", **arguments)
    return json.loads(output) if output else None
