package io.lazuli.osd.erasure;

import io.lazuli.bluestore.CollectionId;
import io.lazuli.bluestore.ObjectStore;
import io.lazuli.osd.backend.Backend;
import io.lazuli.osd.backend.BackendHost;
import io.lazuli.osd.backend.Redundancy;
import io.lazuli.osd.copy.Member;
import io.lazuli.osd.copy.Rollback;
import io.lazuli.osd.log.Version;
import java.util.Collection;
import java.util.Comparator;

/** The rules of an erasure-coded pool. */
public final class ErasureCoding implements Redundancy {
  private final Layout layout;

  public ErasureCoding(Layout layout) {
    this.layout = layout;
  }

  @Override
  public boolean isRecoverable(Collection<Member> copies) {
    return copies.stream().mapToInt(Member::shard).distinct().count() >= layout.dataShards();
  }

  /** A write that some shard lacks was never acknowledged, and perhaps cannot be decoded. */
  @Override
  public Comparator<Version> authority() {
    return Comparator.reverseOrder();
  }

  @Override
  public Rollback rollback(ObjectStore store, CollectionId copy) {
    return new ShardRollback(store, layout, copy.shard());
  }

  @Override
  public Backend open(BackendHost host) {
    return new ErasureBackend(host, layout);
  }
}
