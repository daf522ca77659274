package io.lazuli.rados.watch;

import io.lazuli.rados.data.Bytes;
import java.util.List;
import java.util.Map;

/** The watchers that acknowledged a notification, with their answers, and those that did not. */
public record NotifyResult(Map<WatcherId, Bytes> acknowledged, List<WatcherId> timedOut) {}
