package io.lazuli.rados.watch;

/** Names one watch of one client. */
public record WatcherId(long client, long cookie) {}
