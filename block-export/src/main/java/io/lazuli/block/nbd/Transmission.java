package io.lazuli.block.nbd;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.timeout.IdleStateEvent;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Reads one connection's requests and writes their replies, in whatever order they finish. A
 * request holds its memory from its header until its reply has left, and while there is none to be
 * had the socket is not read. All of this runs on the connection's event loop.
 */
@SuppressWarnings("FutureReturnValueIgnored") // A failed write closes the channel.
final class Transmission extends ChannelInboundHandlerAdapter {
  private static final Logger LOG = LoggerFactory.getLogger(Transmission.class);
  private static final int MAX_REQUESTS = 256;

  /**
   * One more request may pass this, and the server's budget still has room for another client's.
   */
  private static final long MAX_BYTES = 32L << 20;

  private enum State {
    HEADER,
    WAITING_FOR_MEMORY,
    PAYLOAD,
    CLOSING
  }

  private final Export export;
  private final Inbox inbox;
  private final MemoryBudget budget;
  private final ByteBuf header = Unpooled.buffer(Request.BYTES, Request.BYTES);
  private State state = State.HEADER;
  private @Nullable Request receiving;
  private ByteBuf payload = Unpooled.EMPTY_BUFFER;
  private long toSkip;
  private int requests;
  private int unsentReplies;
  private long bytes;

  Transmission(Export export, Inbox inbox, MemoryBudget budget) {
    this.export = export;
    this.inbox = inbox;
    this.budget = budget;
  }

  @Override
  public void handlerAdded(ChannelHandlerContext channel) {
    advance(channel);
  }

  @Override
  public void channelRead(ChannelHandlerContext channel, Object chunk) {
    inbox.add((ByteBuf) chunk);
    advance(channel);
  }

  @Override
  public void channelInactive(ChannelHandlerContext channel) {
    if (receiving != null) {
      payload.release();
      budget.giveBack(receiving.payloadBytes());
      receiving = null;
    }
    state = State.CLOSING;
    inbox.clear();
  }

  /** A client may idle for ever, but not while it ties up memory. */
  @Override
  public void userEventTriggered(ChannelHandlerContext channel, Object event) {
    if (event instanceof IdleStateEvent && (receiving != null || unsentReplies > 0)) {
      drop(channel, "it has stalled in the middle of a request or a reply");
    }
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext channel, Throwable cause) {
    drop(channel, String.valueOf(cause.getMessage()));
  }

  private void advance(ChannelHandlerContext channel) {
    boolean progress = true;
    while (progress) {
      if (state == State.HEADER && hasRoom()) {
        toSkip = inbox.skip(toSkip);
        progress = toSkip == 0 && inbox.fill(header) && takeHeader(channel);
      } else {
        progress = receiving != null && inbox.fill(payload) && start(channel, receiving);
      }
    }
    if (state == State.CLOSING) {
      inbox.clear();
      if (requests == 0) {
        channel.close();
      }
    }
    channel
        .channel()
        .config()
        .setAutoRead(state == State.PAYLOAD || (state == State.HEADER && hasRoom()));
  }

  private boolean hasRoom() {
    return requests < MAX_REQUESTS && bytes < MAX_BYTES;
  }

  private boolean takeHeader(ChannelHandlerContext channel) {
    boolean wellFormed = header.readInt() == Nbd.REQUEST_MAGIC;
    Request request = Request.decode(header);
    header.clear();
    if (!wellFormed) {
      drop(channel, "it sent something that is no request");
      return false;
    }
    if (request.type() == Nbd.CMD_DISC) {
      state = State.CLOSING;
      return false;
    }
    requests++;
    Optional<Export.Reply> refusal = export.refusal(request);
    if (refusal.isPresent()) {
      toSkip = request.type() == Nbd.CMD_WRITE ? request.length() : 0;
      channel.executor().execute(() -> send(channel, refusal.get(), 0));
    } else if (budget.take(
        request.payloadBytes(),
        () -> channel.executor().execute(() -> granted(channel, request)))) {
      admit(channel, request);
    } else {
      state = State.WAITING_FOR_MEMORY;
    }
    return true;
  }

  private void granted(ChannelHandlerContext channel, Request request) {
    if (state == State.CLOSING) {
      budget.giveBack(request.payloadBytes());
    } else {
      admit(channel, request);
      advance(channel);
    }
  }

  private void admit(ChannelHandlerContext channel, Request request) {
    int length = request.type() == Nbd.CMD_WRITE ? (int) request.length() : 0;
    bytes += request.payloadBytes();
    receiving = request;
    payload = length == 0 ? Unpooled.EMPTY_BUFFER : channel.alloc().directBuffer(length, length);
    state = State.PAYLOAD;
  }

  private boolean start(ChannelHandlerContext channel, Request request) {
    receiving = null;
    state = State.HEADER;
    export
        .serve(request, payload)
        .thenAcceptAsync(reply -> send(channel, reply, request.payloadBytes()), channel.executor());
    return true;
  }

  private void send(ChannelHandlerContext channel, Export.Reply reply, long heldBytes) {
    unsentReplies++;
    ByteBuf last = reply.head();
    if (reply.data().isReadable()) {
      channel.write(reply.head());
      last = reply.data();
    }
    channel
        .writeAndFlush(last)
        .addListener(
            sent -> {
              unsentReplies--;
              requests--;
              bytes -= heldBytes;
              budget.giveBack(heldBytes);
              if (sent.isSuccess()) {
                advance(channel);
              } else {
                channel.close();
              }
            });
  }

  private void drop(ChannelHandlerContext channel, String reason) {
    LOG.info("dropping {}: {}", channel.channel().remoteAddress(), reason);
    state = State.CLOSING;
    channel.close();
  }
}
