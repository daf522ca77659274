package io.lazuli.s3.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.s3.error.S3Exception;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class HttpServerTest {
  private final CompletableFuture<IOException> brokenResponse = new CompletableFuture<>();
  private HttpServer server;

  private void start(Duration patience) throws IOException {
    server =
        new HttpServer(
            new HttpServer.Options(
                new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), null, 64, patience),
            this::answer);
  }

  @AfterEach
  void stop() {
    server.close();
  }

  private void answer(Exchange exchange) {
    try {
      switch (exchange.uri()) {
        case "/refuse" -> exchange.respond(403, new byte[0]);
        case "/endless" ->
            exchange.stream(
                200,
                Long.MAX_VALUE,
                Stream.generate(() -> Unpooled.wrappedBuffer(new byte[1 << 20])).iterator());
        default -> exchange.respond(200, exchange.body().readAllBytes());
      }
    } catch (S3Exception e) {
      exchange.respond(400, e.error().code().getBytes(UTF_8));
    } catch (IOException e) {
      brokenResponse.complete(e);
    }
  }

  private Socket send(String text) throws IOException {
    Socket socket = new Socket(server.address().getAddress(), server.address().getPort());
    socket.setSoTimeout(60_000);
    socket.getOutputStream().write(text.getBytes(UTF_8));
    return socket;
  }

  private static String rest(Socket socket) throws IOException {
    try (socket) {
      return new String(socket.getInputStream().readAllBytes(), UTF_8);
    }
  }

  private static String put(String body, String headers) {
    return "PUT / HTTP/1.1\r\nContent-Length: " + body.length() + "\r\n" + headers + "\r\n" + body;
  }

  @Test
  void pipelinedRequestsAreAnsweredInOrder() throws IOException {
    start(Duration.ofMinutes(1));
    assertThat(rest(send(put("one", "") + put("two", "") + put("three", "Connection: close\r\n"))))
        .containsSubsequence("one", "two", "three");
  }

  @Test
  void stalledClientsHoldUpNobody() throws IOException {
    start(Duration.ofMinutes(5));
    List<Socket> stalled = new ArrayList<>();
    for (int i = 0; i < 40; i++) {
      stalled.add(
          send(
              i % 10 == 0
                  ? "GET /endless HTTP/1.1\r\n\r\n"
                  : "PUT / HTTP/1.1\r\nContent-Length: 9\r\n\r\nhalf"));
    }
    assertThat(rest(send(put("prompt", "Connection: close\r\n")))).endsWith("prompt");
    for (Socket socket : stalled) {
      socket.close();
    }
  }

  @Test
  void clientsThatStallInAnyPhaseTimeOut() throws Exception {
    start(Duration.ofSeconds(2));
    Socket idle = send("");
    Socket inHead = send("PUT / HTTP/1.1\r\nContent-");
    Socket inBody = send("PUT / HTTP/1.1\r\nContent-Length: 9\r\n\r\nhalf");
    Socket notReading = send("GET /endless HTTP/1.1\r\n\r\n");
    assertThat(rest(idle)).isEmpty();
    assertThat(rest(inHead)).isEmpty();
    assertThat(rest(inBody)).endsWith("RequestTimeout");
    assertThat(brokenResponse.get(1, TimeUnit.MINUTES)).hasMessageContaining("stopped reading");
    notReading.close();
  }

  @Test
  void aRefusalComesInPlaceOfContinueAndReachesAClientThatKeepsSending() throws IOException {
    start(Duration.ofMinutes(1));
    String body = "x".repeat(8 << 20);
    assertThat(rest(send(put(body, "Expect: 100-continue\r\n").replaceFirst("/", "/refuse"))))
        .startsWith("HTTP/1.1 403")
        .contains("Connection: close");
  }
}
