package io.lazuli.osd.backend;

import io.lazuli.bluestore.CollectionId;
import io.lazuli.bluestore.ObjectStore;
import io.lazuli.osd.copy.Member;
import io.lazuli.osd.copy.Rollback;
import io.lazuli.osd.log.Version;
import java.util.Collection;
import java.util.Comparator;
import org.jspecify.annotations.Nullable;

/** The rules of one kind of pool. Has no state, and serves every copy in every role. */
public interface Redundancy {
  /** Whether these copies, if they are current, are enough to read every object. */
  boolean isRecoverable(Collection<Member> copies);

  /**
   * Ranks the log heads of copies that were activated in the same interval; the greatest is the
   * authority. Each holds all acknowledged writes. Whole copies can keep the longest log, whereas
   * shards must go back to one that all of them have.
   */
  Comparator<Version> authority();

  /** How a shard undoes a write by itself; null if it has to be recovered instead. */
  @Nullable Rollback rollback(ObjectStore store, CollectionId copy);

  /** Starts the back end of a primary that has become active. */
  Backend open(BackendHost host);
}
