package io.lazuli.rados.watch;

import io.lazuli.rados.data.Bytes;

/** A message to the watchers of an object, from the client with the id {@code sender}. */
public record Notification(long sender, Bytes payload) {}
