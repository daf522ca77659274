package io.lazuli.osd.pg;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.CollectionId;
import io.lazuli.osd.copy.Member;
import io.lazuli.osd.host.ScrubHost;
import io.lazuli.osd.interval.PgInterval;
import io.lazuli.osd.peer.ReplicationMessages;
import io.lazuli.protocol.map.OsdMap;
import io.netty.buffer.ByteBuf;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Lends a copy to its scrubber. */
record PgScrubHost(PgInterval pg, ScrubHost.@Nullable Lead lead) implements ScrubHost {
  @Override
  public CollectionId collection() {
    return pg.copy().id();
  }

  @Override
  public int bits() {
    return pg.copy().bits();
  }

  @Override
  public Member self() {
    return pg.self();
  }

  @Override
  public List<Member> acting() {
    return pg.mapping().acting();
  }

  @Override
  public OsdMap map() {
    return pg.map();
  }

  @Override
  public void send(Member to, ByteBuf message) {
    if (pg.isOver()) {
      message.release();
    } else {
      pg.channels().send(to, new ReplicationMessages.Scrub(message));
    }
  }

  @Override
  public Bytes record() {
    return pg.copy().milestones().scrubRecord();
  }
}
