package io.lazuli.s3.http;

import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.util.ReferenceCountUtil;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The requests of one connection, one at a time. Its state belongs to the channel's event loop. */
final class Connection extends ChannelInboundHandlerAdapter {
  private static final Logger LOG = LoggerFactory.getLogger(Connection.class);

  private final Channel channel;
  private final Duration patience;
  private final Executor workers;
  private final HttpServer.Handler handler;

  /** What a client sent ahead of its turn. Reading stops while there is any. */
  private final Deque<HttpObject> early = new ArrayDeque<>();

  private @Nullable Exchange current;
  private @Nullable Future<?> watchdog;
  private boolean isDispatched;
  private boolean isRequestComplete;
  private boolean isClosing;
  private long idleSinceNanos = System.nanoTime();

  Connection(Channel channel, Duration patience, Executor workers, HttpServer.Handler handler) {
    this.channel = channel;
    this.patience = patience;
    this.workers = workers;
    this.handler = handler;
  }

  @Override
  public void channelActive(ChannelHandlerContext context) {
    long period = patience.toNanos() / 4;
    watchdog =
        channel
            .eventLoop()
            .scheduleAtFixedRate(this::closeIfIdle, period, period, TimeUnit.NANOSECONDS);
  }

  @Override
  public void channelRead(ChannelHandlerContext context, Object message) {
    if (current != null && isRequestComplete) {
      early.add((HttpObject) message);
      channel.config().setAutoRead(false);
    } else {
      accept((HttpObject) message);
    }
  }

  private void accept(HttpObject message) {
    if (message instanceof HttpRequest request) {
      current = new Exchange(this, request, new RequestBody(this, patience));
      isDispatched = false;
      isRequestComplete = false;
    }
    Exchange exchange = current;
    if (exchange == null) {
      ReferenceCountUtil.release(message);
    } else if (message.decoderResult().isFailure()) {
      ReferenceCountUtil.release(message);
      exchange.requestBody().breakOff();
    } else if (message instanceof HttpContent content) {
      isRequestComplete = content instanceof LastHttpContent;
      exchange.requestBody().offer(content.content(), isRequestComplete);
      adjustReading();
      if (isClosing && isRequestComplete) {
        close();
      }
    }
  }

  /** Dispatching only now lets a small body arrive with its head, and saves a wake-up. */
  @Override
  public void channelReadComplete(ChannelHandlerContext context) {
    dispatch();
  }

  private void dispatch() {
    Exchange exchange = current;
    if (exchange != null && !isDispatched) {
      isDispatched = true;
      try {
        workers.execute(() -> serve(exchange));
      } catch (RejectedExecutionException stopping) {
        close();
      }
    }
  }

  private void serve(Exchange exchange) {
    try {
      handler.handle(exchange);
    } finally {
      exchange.finish();
    }
  }

  /** Reads from the socket exactly while there is room for what may come. */
  private void adjustReading() {
    boolean isFull = current != null && current.requestBody().isFull();
    channel.config().setAutoRead(early.isEmpty() && !isFull);
  }

  /** Any thread may call this once a full body has room again. */
  void resumeReading() {
    onLoop(this::adjustReading);
  }

  /** Sends the end of a response, and then turns to the next request. Any thread may call this. */
  void complete(Object last, boolean keepAlive) {
    onLoop(
        () -> {
          idleSinceNanos = System.nanoTime();
          if (current != null) {
            current.markAnswered();
          }
          var unused =
              channel
                  .writeAndFlush(last)
                  .addListener(sent -> afterResponse(sent.isSuccess(), keepAlive));
        });
  }

  private void afterResponse(boolean wasSent, boolean keepAlive) {
    if (!wasSent || (!keepAlive && isRequestComplete)) {
      close();
    } else if (!keepAlive) {
      // Closing now would reset the connection, and a client that is still sending would never see
      // the response. The rest of its body is discarded, for as long as the watchdog allows.
      isClosing = true;
      adjustReading();
    } else {
      current = null;
      while (!early.isEmpty() && (current == null || !isRequestComplete)) {
        accept(early.remove());
      }
      adjustReading();
      dispatch();
    }
  }

  private void closeIfIdle() {
    boolean waitsForClient = current == null || current.isAnswered();
    if (waitsForClient && System.nanoTime() - idleSinceNanos > patience.toNanos()) {
      close();
    }
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) {
    if (watchdog != null) {
      watchdog.cancel(false);
    }
    if (current != null) {
      current.requestBody().breakOff();
    }
    early.forEach(ReferenceCountUtil::release);
    early.clear();
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    LOG.debug("closing the connection from {}", channel.remoteAddress(), cause);
    close();
  }

  Channel channel() {
    return channel;
  }

  Duration patience() {
    return patience;
  }

  void close() {
    var unused = channel.close();
  }

  private void onLoop(Runnable task) {
    try {
      channel.eventLoop().execute(task);
    } catch (RejectedExecutionException stopped) {
      LOG.debug("the server stopped before {} was answered", channel.remoteAddress());
    }
  }
}
