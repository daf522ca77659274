"""Sends the same seeded calls through the stock rados bindings to two clusters."""

import random

import rados
from call_coverage import Coverage, run_weighted
from object_calls import ObjectCalls
from pair import Pair
from rados_scenarios import Scenarios

pair = Pair()
coverage = Coverage(rados.Rados, rados.Ioctx, rados.Completion, rados.WriteOp, rados.ReadOp,
                    rados.Watch, rados.Snap, rados.Object)
for self_managed in (False, True):
    source = random.Random(f"{pair.options.seed} {self_managed}")
    calls = ObjectCalls(pair, source, self_managed)
    run_weighted(calls, ObjectCalls.WEIGHTS, source, pair.options.rounds // 2)
    calls.close()
if not pair.options.random_only:
    Scenarios(pair).run()
    coverage.require_all()
pair.finish()
