package io.lazuli.protocol.msgr2;

import static java.util.Objects.requireNonNull;

import io.lazuli.protocol.auth.ClientAuthenticator;
import io.lazuli.protocol.auth.CryptoKey;
import io.lazuli.protocol.auth.ServerAuthenticator;
import io.lazuli.protocol.config.Config;
import io.lazuli.protocol.config.ProtocolSettings;
import io.lazuli.protocol.entity.EntityAddress;
import io.lazuli.protocol.entity.EntityId;
import io.lazuli.protocol.entity.EntityType;
import io.lazuli.protocol.frame.FrameReader;
import io.lazuli.protocol.handshake.AcceptHandshake;
import io.lazuli.protocol.handshake.DialHandshake;
import io.lazuli.protocol.handshake.Handshake;
import io.lazuli.protocol.messenger.CloseReason;
import io.lazuli.protocol.messenger.Connection;
import io.lazuli.protocol.messenger.Dispatcher;
import io.lazuli.protocol.messenger.Messenger;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.PooledByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFactory;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.ServerChannel;
import io.netty.util.NetUtil;
import io.netty.util.concurrent.EventExecutor;
import java.io.IOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** The messenger that speaks Ceph's msgr2.1. */
public final class Msgr2Messenger implements Messenger {
  private static final int CORES_PER_THREAD = 4;
  private static final int MAX_DEFAULT_THREADS = 4;
  private static final Duration SHUTDOWN_TIMEOUT = Duration.ofSeconds(5);

  private final Endpoint endpoint;
  private final EventLoopGroup loops;
  private final boolean ownsLoops;
  private final EventLoop timers;
  private final int nonce;
  private final AtomicReference<EntityAddress> address = new AtomicReference<>(EntityAddress.NONE);
  private @Nullable Channel listener;

  /** Made on first use, with chunks of 16 MiB. */
  private static final class AlignedPool {
    static final ByteBufAllocator INSTANCE =
        new PooledByteBufAllocator(
            true, 1, defaultThreads(), 8192, 11, 256, 64, false, FrameReader.PAGE_BYTES);

    private AlignedPool() {}
  }

  private Msgr2Messenger(Endpoint endpoint, EventLoopGroup loops, boolean ownsLoops) {
    this.endpoint = endpoint;
    this.loops = loops;
    this.ownsLoops = ownsLoops;
    this.timers = loops.next();
    this.nonce = endpoint.self().type() == EntityType.MON ? 0 : newNonce();
  }

  /** A client's messenger, with its own threads and no native code. */
  public static Messenger forClient(Config config) {
    Endpoint endpoint = Endpoint.of(config, EntityId.client(0), AlignedPool.INSTANCE);
    return new Msgr2Messenger(endpoint, Transport.newLoops(threads(config), "msgr", false), true);
  }

  /** A daemon's messenger, with its own threads. */
  public static Messenger forDaemon(Config config, EntityId self) {
    Endpoint endpoint = Endpoint.of(config, self, AlignedPool.INSTANCE);
    return new Msgr2Messenger(endpoint, newEventLoops(threads(config), "msgr"), true);
  }

  /**
   * A daemon's messenger on threads that stay the caller's, to be ended after this is closed.
   *
   * @param allocator of payloads, which are as aligned as its buffers are
   */
  public static Messenger forDaemon(
      Config config, EntityId self, EventLoopGroup loops, ByteBufAllocator allocator) {
    return new Msgr2Messenger(Endpoint.of(config, self, allocator), loops, false);
  }

  /** I/O threads on the best transport at hand. They do not keep the JVM alive. */
  public static EventLoopGroup newEventLoops(int threads, String name) {
    return Transport.newLoops(threads, name, true);
  }

  @Override
  public synchronized EntityAddress bind(
      InetSocketAddress socket, ServerAuthenticator authenticator, Dispatcher dispatcher)
      throws IOException {
    if (listener != null) {
      throw new IllegalStateException("already bound to " + address());
    }
    ChannelFuture bound =
        new ServerBootstrap()
            .group(loops)
            .channelFactory((ChannelFactory<ServerChannel>) () -> Transport.newListener(loops))
            .option(ChannelOption.SO_REUSEADDR, true)
            .option(ChannelOption.AUTO_READ, false)
            .childHandler(
                new ChannelInitializer<Channel>() {
                  @Override
                  protected void initChannel(Channel channel) {
                    accept(channel, authenticator, dispatcher);
                  }
                })
            .bind(socket)
            .awaitUninterruptibly();
    if (!bound.isSuccess()) {
      IOException failure =
          new BindException(
              "cannot listen on "
                  + NetUtil.toSocketAddressString(socket)
                  + ": "
                  + Failures.plainCause(bound.cause()));
      failure.initCause(bound.cause());
      throw failure;
    }
    listener = bound.channel();
    int port = ((InetSocketAddress) listener.localAddress()).getPort();
    address.set(EntityAddress.of(new InetSocketAddress(socket.getAddress(), port), nonce));
    listener.config().setAutoRead(true);
    return address();
  }

  @Override
  public Connection connect(
      EntityType peerType,
      EntityAddress target,
      ClientAuthenticator authenticator,
      Dispatcher dispatcher) {
    EventLoop loop = currentOrNextLoop();
    Channel channel = Transport.newSocket(loops);
    Msgr2Connection connection = new Msgr2Connection(endpoint, channel, loop, false, dispatcher);
    Handshake handshake =
        new DialHandshake(
            connection,
            endpoint.self(),
            () -> addressSeenOn(channel),
            peerType,
            target,
            endpoint.modes(),
            authenticator);
    // Registering first queues it ahead of every task of the connection, and closes it if refused.
    ChannelFuture registered = loop.register(channel);
    connection.execute(
        () -> {
          if (!registered.isSuccess() || !endpoint.roster().addDialled(connection)) {
            connection.end(new CloseReason(CloseReason.Kind.LOCAL, "the messenger is closed"));
            return;
          }
          connection.start(handshake);
          channel
              .connect(target.socket())
              .addListener(
                  connected -> {
                    if (!connected.isSuccess()) {
                      connection.end(Failures.whyNotConnected(connected.cause()));
                    }
                  });
        });
    return connection;
  }

  @Override
  public EntityAddress address() {
    return requireNonNull(address.get());
  }

  @Override
  public EntityType type() {
    return endpoint.self().type();
  }

  @Override
  public ScheduledExecutorService scheduler() {
    return timers;
  }

  @Override
  public void close() {
    boolean mayWait = !isOnOwnThread();
    Channel listening;
    synchronized (this) {
      listening = listener;
    }
    if (listening != null && listening.isOpen()) {
      ChannelFuture closed = listening.close();
      if (mayWait) {
        closed.awaitUninterruptibly(SHUTDOWN_TIMEOUT.toMillis());
      }
    }
    endpoint.roster().closeAll();
    if (ownsLoops) {
      var ended = loops.shutdownGracefully(0, SHUTDOWN_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS);
      if (mayWait) {
        ended.awaitUninterruptibly(SHUTDOWN_TIMEOUT.toMillis());
      }
    }
  }

  private void accept(Channel channel, ServerAuthenticator authenticator, Dispatcher dispatcher) {
    Msgr2Connection connection =
        new Msgr2Connection(endpoint, channel, channel.eventLoop(), true, dispatcher);
    if (endpoint.roster().addAccepted(connection)) {
      connection.start(
          new AcceptHandshake(
              connection, endpoint.self(), address(), endpoint.modes(), authenticator));
    } else {
      connection.end(new CloseReason(CloseReason.Kind.LOCAL, "ms_max_connections is reached"));
    }
  }

  /** Whoever has not bound names itself after its first connection, and keeps that name. */
  private EntityAddress addressSeenOn(Channel channel) {
    InetAddress local = ((InetSocketAddress) channel.localAddress()).getAddress();
    address.compareAndSet(
        EntityAddress.NONE,
        new EntityAddress(EntityAddress.Kind.ANY, new InetSocketAddress(local, 0), nonce));
    return address();
  }

  private EventLoop currentOrNextLoop() {
    for (EventExecutor loop : loops) {
      if (loop.inEventLoop()) {
        return (EventLoop) loop;
      }
    }
    return loops.next();
  }

  private boolean isOnOwnThread() {
    return currentOrNextLoop().inEventLoop();
  }

  /** Positive, so that tools which print it as signed read it back. */
  private static int newNonce() {
    return ByteBuffer.wrap(CryptoKey.randomBytes(Integer.BYTES)).getInt() >>> 1 | 1;
  }

  private static int threads(Config config) {
    int configured = config.get(ProtocolSettings.MS_ASYNC_OP_THREADS);
    return configured > 0 ? configured : defaultThreads();
  }

  private static int defaultThreads() {
    return Math.max(
        1,
        Math.min(
            MAX_DEFAULT_THREADS, Runtime.getRuntime().availableProcessors() / CORES_PER_THREAD));
  }
}
