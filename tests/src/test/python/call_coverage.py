"""Makes every kind of call, and finds the methods of the bindings that none of them reached."""

from __future__ import annotations

import ctypes
import gc
from collections.abc import Callable, Collection, Mapping
from random import Random


def run_weighted(calls: object, weights: Mapping[str, float], random: Random, rounds: int) -> None:
    """Makes every kind of call once, and then `rounds` of them at random."""
    kinds = list(weights)
    for kind in kinds + random.choices(kinds, list(weights.values()), k=rounds):
        getattr(calls, kind)()


class Coverage:
    """Notes which public methods of the bindings' classes are called."""

    def __init__(self, *classes: type) -> None:
        self.uncalled = set()
        for owner in classes:
            # Extension types refuse assignment, but not a change to the dictionary behind their view.
            members = gc.get_referents(vars(owner))[0]
            for name, member in list(members.items()):
                if not name.startswith("_") and callable(member):
                    members[name] = self.noting(f"{owner.__name__}.{name}", member)
            ctypes.pythonapi.PyType_Modified(ctypes.py_object(owner))

    def noting(self, name: str, method: Callable[..., object]) -> Callable[..., object]:
        def call(*arguments: object, **keywords: object) -> object:
            self.uncalled.discard(name)
            return method(*arguments, **keywords)

        self.uncalled.add(name)
        return call

    def require_all(self, but: Collection[str] = ()) -> None:
        missing = sorted(name for name in self.uncalled if not any(word in name for word in but))
        assert not missing, f"never called: {missing}"
