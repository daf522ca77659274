package io.lazuli.block.nbd;

import io.lazuli.block.image.Image;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.AdaptiveRecvByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFactory;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.ServerChannel;
import io.netty.channel.group.ChannelGroup;
import io.netty.channel.group.DefaultChannelGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.nio.NioServerDomainSocketChannel;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.handler.flush.FlushConsolidationHandler;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.timeout.IdleStateHandler;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Serves open images to NBD clients. The images stay the caller's, to be closed after it. */
public final class NbdServer implements AutoCloseable {
  private static final int MAX_CONNECTIONS = 64;
  private static final long BUFFER_BYTES = 96L << 20;
  private static final int STALL_SECONDS = 60;
  private static final int REPLIES_PER_FLUSH = 64;

  private final EventLoopGroup loop =
      new MultiThreadIoEventLoopGroup(
          1, new DefaultThreadFactory("nbd"), NioIoHandler.newFactory());
  private final ChannelGroup clients = new DefaultChannelGroup(loop.next());
  private final MemoryBudget budget = new MemoryBudget(BUFFER_BYTES);
  private final Map<String, Image> exports;
  private final @Nullable SslContext tls;

  /**
   * A server that does not listen yet.
   *
   * @param exports by name; the first is also the default export
   * @param tls if given, no client is served without it
   */
  public NbdServer(Map<String, Image> exports, @Nullable SslContext tls) {
    if (exports.isEmpty()) {
      throw new IllegalArgumentException("there is nothing to export");
    }
    this.exports = new LinkedHashMap<>(exports);
    this.tls = tls;
  }

  /** Listens at a TCP or Unix address, and gives the address that it got. */
  public SocketAddress listen(SocketAddress address) throws IOException {
    boolean tcp = address instanceof InetSocketAddress;
    ChannelFactory<ServerChannel> listener =
        tcp ? NioServerSocketChannel::new : NioServerDomainSocketChannel::new;
    ServerBootstrap bootstrap =
        new ServerBootstrap()
            .group(loop)
            .channelFactory(listener)
            .childOption(
                ChannelOption.RECVBUF_ALLOCATOR,
                new AdaptiveRecvByteBufAllocator(1 << 10, 64 << 10, 256 << 10))
            .childHandler(
                new ChannelInitializer<>() {
                  @Override
                  protected void initChannel(Channel client) {
                    accept(client);
                  }
                });
    if (tcp) {
      bootstrap
          .childOption(ChannelOption.TCP_NODELAY, true)
          .childOption(ChannelOption.SO_KEEPALIVE, true);
    }
    ChannelFuture bound = bootstrap.bind(address).awaitUninterruptibly();
    if (!bound.isSuccess()) {
      String where =
          address instanceof InetSocketAddress inet
              ? inet.getHostString() + ":" + inet.getPort()
              : address.toString();
      throw new IOException(
          "cannot listen at " + where + ": " + bound.cause().getMessage(), bound.cause());
    }
    return bound.channel().localAddress();
  }

  /** Drops all clients. What they were told is written has been written. */
  @Override
  public void close() {
    loop.shutdownGracefully(0, 5, TimeUnit.SECONDS).awaitUninterruptibly();
  }

  private void accept(Channel client) {
    if (clients.size() >= MAX_CONNECTIONS) {
      var unused = client.close();
      return;
    }
    clients.add(client);
    client
        .pipeline()
        .addLast(
            new FlushConsolidationHandler(REPLIES_PER_FLUSH, true),
            new IdleStateHandler(true, 0, 0, STALL_SECONDS, TimeUnit.SECONDS),
            new Handshake(exports, budget, tls));
  }
}
