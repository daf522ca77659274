package io.lazuli.protocol.op;

import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.map.PgId;

/**
 * The object of a request, and the PG in which the client believes it to be. Nothing here has been
 * checked against the map: the pools, the hash and the PG may disagree.
 *
 * @param shard of an erasure-coded PG, or {@link #NO_SHARD}
 * @param hash the object's full placement hash
 * @param name empty for a listing
 * @param snapshot the one to read, or {@link SnapContext#HEAD}
 */
public record OpTarget(
    PgId pg, int shard, int hash, ObjectLocator locator, ByteString name, long snapshot) {
  public static final int NO_SHARD = -1;
}
