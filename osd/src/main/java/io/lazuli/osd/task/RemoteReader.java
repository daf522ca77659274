package io.lazuli.osd.task;

import io.lazuli.protocol.op.OsdOpReply;
import io.lazuli.protocol.op.OsdOpRequest;
import java.util.function.Consumer;

/** The way from a placement group to objects of others, which copy-from needs. */
@FunctionalInterface
public interface RemoteReader {
  /**
   * Sends a read to an OSD, perhaps this one, as a client would, under a transaction id of the
   * reader's choosing. The reply may never come. If it does, it is handed over on the caller's
   * thread, after this call has returned.
   */
  void send(int osd, OsdOpRequest request, Consumer<OsdOpReply> onReply);
}
