package io.lazuli.s3.http;

import io.lazuli.s3.threads.BlockingThreads;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.epoll.Epoll;
import io.netty.channel.epoll.EpollIoHandler;
import io.netty.channel.epoll.EpollServerSocketChannel;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http.HttpRequestDecoder;
import io.netty.handler.codec.http.HttpResponseEncoder;
import io.netty.handler.ssl.SslContext;
import io.netty.util.NetUtil;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Accepts connections, and passes each request to a handler on a thread that may block. */
public final class HttpServer implements AutoCloseable {
  /** Answers requests. It must respond, or else the connection is closed. */
  public interface Handler {
    void handle(Exchange exchange);
  }

  /**
   * How to listen.
   *
   * @param patience how long a client may be idle, or take over a request's head
   */
  public record Options(
      InetSocketAddress address, @Nullable SslContext tls, int maxConnections, Duration patience) {}

  private static final Logger LOG = LoggerFactory.getLogger(HttpServer.class);
  private static final int MAX_LINE_BYTES = 16 << 10;
  private static final int MAX_HEADER_BYTES = 32 << 10;
  private static final int MAX_PIECE_BYTES = 128 << 10;
  private static final Duration TIME_TO_FINISH = Duration.ofSeconds(5);

  private final EventLoopGroup loops =
      new MultiThreadIoEventLoopGroup(
          Math.max(1, Runtime.getRuntime().availableProcessors() / 4),
          new DefaultThreadFactory("s3-network", true),
          Epoll.isAvailable() ? EpollIoHandler.newFactory() : NioIoHandler.newFactory());

  /** A connection runs one request at a time, so the limit on connections bounds these. */
  private final ExecutorService workers =
      Executors.newCachedThreadPool(new BlockingThreads("s3-request"));

  private final AtomicInteger connections = new AtomicInteger();
  private final Channel listener;

  public HttpServer(Options options, Handler handler) throws IOException {
    ChannelFuture bound =
        new ServerBootstrap()
            .group(loops)
            .channel(
                Epoll.isAvailable() ? EpollServerSocketChannel.class : NioServerSocketChannel.class)
            .option(ChannelOption.SO_REUSEADDR, true)
            .childOption(ChannelOption.TCP_NODELAY, true)
            .childHandler(
                new ChannelInitializer<>() {
                  @Override
                  protected void initChannel(Channel channel) {
                    admit(channel, options, handler);
                  }
                })
            .bind(options.address())
            .awaitUninterruptibly();
    if (!bound.isSuccess()) {
      stopThreads();
      throw new IOException(
          "cannot listen on "
              + NetUtil.toSocketAddressString(options.address())
              + ": "
              + bound.cause().getMessage(),
          bound.cause());
    }
    listener = bound.channel();
  }

  private void admit(Channel channel, Options options, Handler handler) {
    var unused = channel.closeFuture().addListener(closed -> connections.decrementAndGet());
    if (connections.incrementAndGet() > options.maxConnections()) {
      LOG.debug("refusing {}: too many connections", channel.remoteAddress());
      unused = channel.close();
      return;
    }
    SslContext tls = options.tls();
    if (tls != null) {
      channel.pipeline().addLast(tls.newHandler(channel.alloc()));
    }
    HttpDecoderConfig limits =
        new HttpDecoderConfig()
            .setMaxInitialLineLength(MAX_LINE_BYTES)
            .setMaxHeaderSize(MAX_HEADER_BYTES)
            .setMaxChunkSize(MAX_PIECE_BYTES);
    channel
        .pipeline()
        .addLast(
            new HttpRequestDecoder(limits),
            new HttpResponseEncoder(),
            new Connection(channel, options.patience(), workers, handler));
  }

  public InetSocketAddress address() {
    return (InetSocketAddress) listener.localAddress();
  }

  /** Stops listening, gives running requests a few seconds, and drops the connections. */
  @Override
  public void close() {
    var unused = listener.close().awaitUninterruptibly();
    workers.shutdown();
    try {
      workers.awaitTermination(TIME_TO_FINISH.toMillis(), TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    stopThreads();
  }

  private void stopThreads() {
    workers.shutdown();
    var unused = loops.shutdownGracefully(0, 1, TimeUnit.SECONDS).awaitUninterruptibly();
  }
}
