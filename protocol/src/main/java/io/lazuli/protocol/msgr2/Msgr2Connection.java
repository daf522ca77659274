package io.lazuli.protocol.msgr2;

import static java.util.Objects.requireNonNull;

import io.lazuli.protocol.auth.ConnectionMode;
import io.lazuli.protocol.auth.SessionSecrets;
import io.lazuli.protocol.encoding.DecodeException;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.frame.CrcFrameReader;
import io.lazuli.protocol.frame.CrcFrameWriter;
import io.lazuli.protocol.frame.GcmStream;
import io.lazuli.protocol.frame.SecureFrameReader;
import io.lazuli.protocol.frame.SecureFrameWriter;
import io.lazuli.protocol.frame.Tag;
import io.lazuli.protocol.handshake.Handshake;
import io.lazuli.protocol.handshake.Link;
import io.lazuli.protocol.handshake.Transcript;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.messenger.CloseReason;
import io.lazuli.protocol.messenger.Connection;
import io.lazuli.protocol.messenger.Dispatcher;
import io.lazuli.protocol.messenger.Peer;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOption;
import io.netty.channel.ChannelOutboundBuffer;
import io.netty.channel.EventLoop;
import io.netty.channel.WriteBufferWaterMark;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One socket, from the banner to its end. The methods of {@link Connection} hand over to the I/O
 * thread, which runs all the others.
 */
final class Msgr2Connection extends ChannelInboundHandlerAdapter
    implements Connection, Link, Receiver.Owner {
  private static final Logger LOG = LoggerFactory.getLogger(Msgr2Connection.class);
  private static final CloseReason CLOSED_HERE =
      new CloseReason(CloseReason.Kind.LOCAL, "closed by this side");

  private final Endpoint endpoint;
  private final Channel channel;
  private final EventLoop loop;
  private final boolean isAccepted;
  private final Dispatcher dispatcher;
  private final Delivery delivery;
  private final Receiver receiver;
  private final Sender sender;
  private final Watchdog watchdog;
  private final SendQueue queue = new SendQueue();
  private final AtomicBoolean isFlushDue = new AtomicBoolean();
  private final AtomicBoolean owesWritable = new AtomicBoolean();
  private final AtomicInteger pauses = new AtomicInteger();

  private volatile boolean isOpen = true;
  private volatile @Nullable Peer peer;
  private volatile @Nullable Object attachment;
  private @Nullable Handshake handshake;
  private boolean isFromClient;
  private volatile boolean hasEnded;

  Msgr2Connection(
      Endpoint endpoint,
      Channel channel,
      EventLoop loop,
      boolean isAccepted,
      Dispatcher dispatcher) {
    this.endpoint = endpoint;
    this.channel = channel;
    this.loop = loop;
    this.isAccepted = isAccepted;
    this.dispatcher = dispatcher;
    this.delivery = new Delivery(this, dispatcher);
    this.receiver =
        isAccepted
            ? new Receiver(this, endpoint.allocator(), Limits.STRANGER_FRAME, Limits.STRANGER_BYTES)
            : new Receiver(this, endpoint.allocator(), Limits.SERVER_FRAME, Limits.SERVER_BYTES);
    this.sender = new Sender(channel, endpoint.allocator());
    this.watchdog = new Watchdog(channel, this, receiver, sender, endpoint.limits());
  }

  /** Takes the registered channel over. */
  void start(Handshake firstSteps) {
    handshake = firstSteps;
    channel
        .config()
        .setAllocator(endpoint.allocator())
        .setRecvByteBufAllocator(receiver)
        .setWriteBufferWaterMark(
            new WriteBufferWaterMark(Limits.SEND_BACKLOG_BYTES / 2, Limits.SEND_BACKLOG_BYTES));
    channel.config().setOption(ChannelOption.TCP_NODELAY, true);
    channel.config().setOption(ChannelOption.SO_KEEPALIVE, true);
    channel.pipeline().addLast(this);
    watchdog.awaitHandshake();
  }

  @Override
  public Peer peer() {
    Peer known = peer;
    if (known == null) {
      throw new IllegalStateException("the connection has not opened");
    }
    return known;
  }

  @Override
  public void send(Message message) {
    if (!isOpen) {
      message.release();
      return;
    }
    if (queue.add(message)) {
      owesWritable.set(true);
    }
    if (hasEnded) {
      queue.discard();
    } else {
      flushSoon();
    }
  }

  @Override
  public boolean isOpen() {
    return isOpen;
  }

  @Override
  public boolean isWritable() {
    return !queue.isFull() && (peer == null || channel.isWritable());
  }

  @Override
  public long unsentBytes() {
    ChannelOutboundBuffer written = channel.unsafe().outboundBuffer();
    return queue.bytes() + (written == null ? 0 : written.totalPendingWriteBytes());
  }

  @Override
  public void pauseReading() {
    pauses.incrementAndGet();
  }

  @Override
  public void resumeReading() {
    if (pauses.decrementAndGet() == 0) {
      wake();
    }
  }

  @Override
  public void keepAlive(Duration timeout) {
    execute(() -> watchdog.keepAlive(timeout));
  }

  @Override
  public void close() {
    isOpen = false;
    execute(
        () -> {
          flush();
          end(CLOSED_HERE);
        });
  }

  @Override
  public Executor executor() {
    return loop;
  }

  @Override
  public @Nullable Object attachment() {
    return attachment;
  }

  @Override
  public void attach(Object newAttachment) {
    attachment = newAttachment;
  }

  @Override
  public void channelActive(ChannelHandlerContext context) {
    sender.writeBanner();
    sender.flush();
  }

  @Override
  public void channelRead(ChannelHandlerContext context, Object bytes) {
    if (hasEnded) {
      ((ByteBuf) bytes).release();
      return;
    }
    receiver.received((ByteBuf) bytes);
    updateReading();
  }

  @Override
  public void channelReadComplete(ChannelHandlerContext context) {
    delivery.endBatch();
  }

  @Override
  public void channelWritabilityChanged(ChannelHandlerContext context) {
    if (channel.isWritable()) {
      watchdog.becameWritable();
      // Netty calls this from inside a flush.
      wake();
    } else {
      owesWritable.set(true);
    }
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) {
    end(new CloseReason(CloseReason.Kind.RESET, "closed by the peer"));
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    failed(cause);
  }

  @Override
  public void bannerReceived() {
    requireNonNull(handshake).start();
  }

  @Override
  public boolean isPaused() {
    // Only a client waits for its replies to leave: if both ends did, neither would ever read.
    return !isOpen || isThrottled() || (isFromClient && !isWritable());
  }

  @Override
  public boolean isThrottled() {
    return peer != null && pauses.get() > 0;
  }

  @Override
  public void wake() {
    execute(
        () -> {
          if (isWritable() && owesWritable.getAndSet(false)) {
            dispatcher.writable(this);
          }
          receiver.resume();
          updateReading();
          delivery.endBatch();
        });
  }

  @Override
  public void frame(Tag tag, ByteBuf first, ByteBuf front, ByteBuf data) {
    watchdog.frameReceived();
    if (!isOpen) {
      return;
    }
    if (handshake != null) {
      handshake.frame(tag, first);
    } else if (tag == Tag.MESSAGE) {
      delivery.deliver(first, front, data);
    } else if (tag == Tag.KEEPALIVE) {
      Instant stamp = new Decoder(first, "keepalive").time();
      send(Tag.KEEPALIVE_ACK, out -> out.time(stamp));
    } else if (tag != Tag.KEEPALIVE_ACK && tag != Tag.ACK) {
      throw new DecodeException("frame: " + tag + " came after the handshake");
    }
  }

  @Override
  public InetSocketAddress remoteSocket() {
    return (InetSocketAddress) channel.remoteAddress();
  }

  @Override
  public boolean isLazuli() {
    return receiver.isLazuli();
  }

  @Override
  public void execute(Runnable task) {
    handOver(() -> guarded(task));
  }

  @Override
  public void send(Tag tag, Consumer<Encoder> payload) {
    if (!hasEnded) {
      sender.writeControl(tag, payload);
      flushSoon();
    }
  }

  @Override
  public Transcript protect(ConnectionMode mode, Optional<SessionSecrets> secrets) {
    if (mode == ConnectionMode.CRC) {
      return new Transcript(
          receiver.protect(new CrcFrameReader(endpoint.allocator())),
          sender.protect(new CrcFrameWriter()));
    }
    byte[] secret = secrets.orElseThrow().connectionSecret();
    GcmStream fromServer = GcmStream.fromServer(secret);
    GcmStream fromClient = GcmStream.fromClient(secret);
    return new Transcript(
        receiver.protect(
            new SecureFrameReader(isAccepted ? fromClient : fromServer, endpoint.allocator())),
        sender.protect(new SecureFrameWriter(isAccepted ? fromServer : fromClient)));
  }

  @Override
  public void established(Peer identified) {
    handshake = null;
    isFromClient = isAccepted && !identified.isOsd();
    endpoint.roster().authenticated(this);
    receiver.admit(endpoint.limits().frames(endpoint.self().type(), isFromClient));
    if (isFromClient) {
      receiver.ration(endpoint.clientBudget(), Limits.LARGE_FROM_CLIENT_BYTES);
    } else if (isAccepted) {
      receiver.ration(endpoint.peerBudget(), Limits.LARGE_FROM_OSD_BYTES);
    }
    watchdog.established(isFromClient);
    delivery.admit(identified);
    peer = identified;
    dispatcher.opened(this);
    flushSoon();
  }

  @Override
  public void fail(CloseReason.Kind kind, String detail) {
    if (!hasEnded) {
      sender.flush();
      end(new CloseReason(kind, detail));
    }
  }

  /** Buffers are freed, and the dispatcher told, in a later task: a frame may be in use now. */
  void end(CloseReason reason) {
    if (hasEnded) {
      return;
    }
    hasEnded = true;
    isOpen = false;
    watchdog.stop();
    endpoint.roster().remove(this);
    if (peer != null
        && (reason.kind() == CloseReason.Kind.PROTOCOL_ERROR
            || reason.kind() == CloseReason.Kind.TIMED_OUT)) {
      LOG.info("closing {}: {}", this, reason);
    } else {
      LOG.debug("closing {}: {}", this, reason);
    }
    if (channel.isRegistered()) {
      var unused = channel.close();
    }
    handOver(
        () -> {
          receiver.release();
          sender.release();
          queue.discard();
          if (peer != null || !isAccepted) {
            dispatcher.closed(this, reason);
          }
        });
  }

  private void failed(Throwable cause) {
    CloseReason reason = Failures.reasonFor(cause);
    if (reason.kind() == CloseReason.Kind.LOCAL && !hasEnded) {
      LOG.error("closing {} after an unexpected failure", this, cause);
    }
    end(reason);
  }

  private void updateReading() {
    if (!hasEnded) {
      channel.config().setAutoRead(receiver.wantsInput());
      watchdog.watch();
    }
  }

  private void flushSoon() {
    if (isFlushDue.compareAndSet(false, true)) {
      execute(this::flush);
    }
  }

  private void flush() {
    isFlushDue.set(false);
    if (peer != null) {
      queue.drain(sender::writeMessage);
    }
    if (channel.isActive()) {
      sender.flush();
      watchdog.watch();
    }
    if (owesWritable.get() && isWritable()) {
      wake();
    }
  }

  private void guarded(Runnable task) {
    try {
      if (!hasEnded) {
        task.run();
      }
    } catch (RuntimeException | OutOfMemoryError e) {
      failed(e);
    }
  }

  private void handOver(Runnable task) {
    try {
      loop.execute(task);
    } catch (RejectedExecutionException stopped) {
      isOpen = false;
      hasEnded = true;
      queue.discard();
    }
  }

  @Override
  public String toString() {
    return "the connection with " + (peer != null ? peer : channel.remoteAddress());
  }
}
