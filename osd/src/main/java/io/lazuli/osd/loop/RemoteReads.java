package io.lazuli.osd.loop;

import io.lazuli.osd.links.PeerLinks;
import io.lazuli.osd.task.RemoteReader;
import io.lazuli.protocol.op.OsdOpReply;
import io.lazuli.protocol.op.OsdOpRequest;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;

/** A shard's reads from other PGs, for copy-from. Used on the shard's thread. */
final class RemoteReads implements RemoteReader {
  /** Beyond this the oldest read is forgotten; its caller repeats it if it still cares. */
  private static final int MAX_AWAITED = 4096;

  private final PeerLinks links;
  private final Map<Long, Consumer<OsdOpReply>> awaited = new LinkedHashMap<>();
  private long lastTid;

  /** The links must carry nothing else: a receiver may stop reading them to push back. */
  RemoteReads(PeerLinks links) {
    this.links = links;
  }

  @Override
  public void send(int osd, OsdOpRequest read, Consumer<OsdOpReply> onReply) {
    if (awaited.size() == MAX_AWAITED) {
      awaited.remove(awaited.keySet().iterator().next());
    }
    awaited.put(++lastTid, onReply);
    links.send(
        osd,
        new OsdOpRequest(
            lastTid,
            read.incarnation(),
            read.attempt(),
            read.epoch(),
            read.flags(),
            read.target(),
            read.mtime(),
            read.snapContext(),
            read.ops()));
  }

  /** Takes the reply over. */
  void onReply(OsdOpReply reply) {
    Consumer<OsdOpReply> reader = awaited.remove(reply.tid());
    if (reader == null) {
      reply.release();
    } else {
      reader.accept(reply);
    }
  }
}
