package io.lazuli.osd.host;

import io.lazuli.osd.ops.RequestClass;
import io.lazuli.osd.task.ClientLink;
import io.lazuli.protocol.op.OsdOpReply;
import io.lazuli.protocol.op.OsdOpRequest;
import java.util.Collection;

/** A client's request in the OSD. Exactly one of {@link #reply} and {@link #drop} ends it. */
public interface ClientRequest {
  /** What a request is waiting for. */
  enum Stage {
    MAP("a newer map"),
    PEERING("its PG to become active"),
    EARLIER_REQUEST("an earlier request on its object"),
    RECOVERY("the recovery of its object"),
    LEASE("the read lease"),
    SCRUB("a scrub"),
    WRITE_WINDOW("earlier writes of its PG to commit"),
    MEMORY("memory"),
    DATA("data to be read"),
    COMMIT("all copies to commit");

    private final String awaited;

    Stage(String awaited) {
      this.awaited = awaited;
    }

    /** Completes "waiting for". */
    public String awaited() {
      return awaited;
    }
  }

  /** The request, which stays valid until the end. */
  OsdOpRequest message();

  RequestClass kind();

  ClientLink link();

  default void waitsFor(Stage stage) {}

  /**
   * Whether its client, unless it is gone, will send it again. It must then not start, since an
   * earlier request for its object may have been dropped.
   */
  default boolean isAbandoned() {
    return !link().isOpen();
  }

  /** Sends the reply, which it takes over, and releases the request. */
  void reply(OsdOpReply reply);

  /** Releases the request unanswered. The client sends it again once it has the current map. */
  void drop();

  /** Drops the abandoned requests, so that a client who is gone or waits holds nothing. */
  static void dropAbandoned(Collection<ClientRequest> held) {
    held.removeIf(
        request -> {
          boolean isAbandoned = request.isAbandoned();
          if (isAbandoned) {
            request.drop();
          }
          return isAbandoned;
        });
  }
}
