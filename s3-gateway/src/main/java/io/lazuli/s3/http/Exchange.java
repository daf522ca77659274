package io.lazuli.s3.http;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelFuture;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.DefaultHttpContent;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.EmptyHttpHeaders;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.handler.ssl.SslHandler;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;

/** One request and its response. The handler's thread owns it, and its methods may block. */
public final class Exchange {
  /** A client must take this much of a response within the server's patience. */
  private static final int SLICE_BYTES = 256 << 10;

  private final Connection connection;
  private final HttpRequest request;
  private final RequestBody body;
  private final HttpHeaders responseHeaders = new DefaultHttpHeaders();
  private boolean owesContinue;
  private boolean keepAlive;
  private boolean isFinished;
  private int status;
  private long sentBytes;

  /** The event loop's own note that the response has been handed to it. */
  private boolean isAnswered;

  Exchange(Connection connection, HttpRequest request, RequestBody body) {
    this.connection = connection;
    this.request = request;
    this.body = body;
    owesContinue = HttpUtil.is100ContinueExpected(request);
  }

  /** Whether the head is HTTP, and within the limits. If not, it only serves to be refused. */
  public boolean isWellFormed() {
    return request.decoderResult().isSuccess();
  }

  public String method() {
    return request.method().name();
  }

  /** The target as it was sent. */
  public String uri() {
    return request.uri();
  }

  public HttpHeaders headers() {
    return request.headers();
  }

  public InetAddress client() {
    return ((InetSocketAddress) connection.channel().remoteAddress()).getAddress();
  }

  public boolean isSecure() {
    return connection.channel().pipeline().get(SslHandler.class) != null;
  }

  /** The length that the request states, or -1. */
  public long contentLength() {
    return HttpUtil.getContentLength(request, -1L);
  }

  /** Whether the request has a body whose length shows only at its end. */
  public boolean isChunked() {
    return HttpUtil.isTransferEncodingChunked(request);
  }

  /** The body. A client that waits for permission to send it gets that now. */
  public InputStream body() {
    sendContinue();
    return body;
  }

  private void sendContinue() {
    if (owesContinue) {
      owesContinue = false;
      var unused =
          connection
              .channel()
              .writeAndFlush(
                  new DefaultFullHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.CONTINUE));
    }
  }

  public HttpHeaders responseHeaders() {
    return responseHeaders;
  }

  /** The status that was sent; zero before that. */
  public int status() {
    return status;
  }

  /** Sends a whole response without waiting. To a HEAD it sends only the content's length. */
  public void respond(int code, byte[] content) {
    boolean isHead = method().equals("HEAD");
    prepare(code, content.length);
    ByteBuf sent = isHead ? Unpooled.EMPTY_BUFFER : Unpooled.wrappedBuffer(content);
    sentBytes = sent.readableBytes();
    complete(fullResponse(sent));
  }

  /** Answers a HEAD with the length that a GET would have. */
  public void respondWithLength(int code, long length) {
    prepare(code, length);
    complete(fullResponse(Unpooled.EMPTY_BUFFER));
  }

  /**
   * Sends a response piece by piece, as fast as the client takes it. The head goes only once the
   * first piece is there, so that an early failure can still be answered as one.
   */
  public void stream(int code, long length, Iterator<ByteBuf> pieces) throws IOException {
    while (pieces.hasNext()) {
      ByteBuf piece = pieces.next();
      try {
        if (status == 0) {
          prepare(code, length);
          var unused =
              connection
                  .channel()
                  .write(
                      new DefaultHttpResponse(
                          HttpVersion.HTTP_1_1, HttpResponseStatus.valueOf(code), responseHeaders));
        }
        sentBytes += piece.readableBytes();
        send(piece);
      } finally {
        piece.release();
      }
    }
    if (status == 0) {
      respondWithLength(code, 0);
    } else {
      complete(LastHttpContent.EMPTY_LAST_CONTENT);
    }
  }

  private void send(ByteBuf piece) throws IOException {
    List<ChannelFuture> slices = new ArrayList<>();
    do {
      ByteBuf slice = piece.readRetainedSlice(Math.min(SLICE_BYTES, piece.readableBytes()));
      slices.add(connection.channel().write(new DefaultHttpContent(slice)));
    } while (piece.isReadable());
    connection.channel().flush();
    // Slices leave in order. Waiting for the last spares this thread a wake-up for each.
    ChannelFuture last = slices.get(slices.size() - 1);
    for (long sent = 0; !last.awaitUninterruptibly(connection.patience().toMillis()); ) {
      long before = sent;
      sent = slices.stream().filter(ChannelFuture::isDone).count();
      if (sent == before) {
        break;
      }
    }
    if (!last.isSuccess()) {
      throw new IOException("the client stopped reading", last.cause());
    }
  }

  private void prepare(int code, long length) {
    status = code;
    if (code < 300 && body.isComplete()) {
      // Some clients that expect a 100 lose step with the connection if none comes.
      sendContinue();
    }
    // A bad request may have misstated its length, and what follows it is then no request.
    keepAlive =
        isWellFormed()
            && code != 400
            && HttpUtil.isKeepAlive(request)
            && body.isComplete()
            && !owesContinue;
    body.breakOff();
    if (!keepAlive || !request.protocolVersion().isKeepAliveDefault()) {
      responseHeaders.set("Connection", keepAlive ? "keep-alive" : "close");
    }
    if (code != 204 && code != 304) {
      responseHeaders.set("Content-Length", Long.toString(length));
    }
  }

  private Object fullResponse(ByteBuf content) {
    return new DefaultFullHttpResponse(
        HttpVersion.HTTP_1_1,
        HttpResponseStatus.valueOf(status),
        content,
        responseHeaders,
        EmptyHttpHeaders.INSTANCE);
  }

  private void complete(Object last) {
    isFinished = true;
    connection.complete(last, keepAlive);
  }

  /** Only a closed connection tells a client that its response broke off. */
  void finish() {
    if (!isFinished) {
      body.breakOff();
      connection.close();
    }
  }

  void tell(RequestObserver observer, long elapsedNanos) {
    int outcome = isFinished ? status : RequestObserver.BROKEN_OFF;
    observer.ended(method(), outcome, body.readBytes(), sentBytes, elapsedNanos);
  }

  RequestBody requestBody() {
    return body;
  }

  void markAnswered() {
    isAnswered = true;
  }

  boolean isAnswered() {
    return isAnswered;
  }
}
