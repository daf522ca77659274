package io.lazuli.osd.replication;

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
import org.jspecify.annotations.Nullable;

/** The rules of a replicated pool. */
public final class Replication implements Redundancy {
  @Override
  public boolean isRecoverable(Collection<Member> copies) {
    return !copies.isEmpty();
  }

  /** A write that reached any copy can be completed from it. */
  @Override
  public Comparator<Version> authority() {
    return Comparator.naturalOrder();
  }

  @Override
  public @Nullable Rollback rollback(ObjectStore store, CollectionId copy) {
    return null;
  }

  @Override
  public Backend open(BackendHost host) {
    return new ReplicatedBackend(host);
  }
}
