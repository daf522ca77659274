package io.lazuli.protocol.testing;

import io.lazuli.protocol.entity.EntityAddress;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.concurrent.atomic.AtomicBoolean;

/** Relays one connection to a local server, and keeps what the client sent. */
public final class Wiretap implements AutoCloseable {
  private final ServerSocket listener = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
  private final ByteArrayOutputStream fromClient = new ByteArrayOutputStream();
  private final EntityAddress server;
  private final AtomicBoolean damagesNext = new AtomicBoolean();
  private volatile int allowance = Integer.MAX_VALUE;

  public Wiretap(EntityAddress server) throws IOException {
    this.server = server;
    inBackground(this::relay);
  }

  /** What to dial in place of the server. */
  public EntityAddress address() {
    return EntityAddress.of((InetSocketAddress) listener.getLocalSocketAddress(), server.nonce());
  }

  public byte[] sentByClient() {
    return fromClient.toByteArray();
  }

  /** Flips a bit near the end of what the client sends next. */
  public void damageNext() {
    damagesNext.set(true);
  }

  /** Passes on only so many more of the client's bytes. */
  public void swallowAfter(int bytes) {
    allowance = fromClient.size() + bytes;
  }

  @Override
  public void close() throws IOException {
    listener.close();
  }

  private void relay() throws IOException {
    try (Socket client = listener.accept();
        Socket upstream = new Socket(server.ip(), server.port())) {
      client.setTcpNoDelay(true);
      upstream.setTcpNoDelay(true);
      inBackground(
          () -> {
            try (OutputStream out = client.getOutputStream()) {
              upstream.getInputStream().transferTo(out);
            }
          });
      byte[] chunk = new byte[8192];
      for (int count = client.getInputStream().read(chunk);
          count > 0;
          count = client.getInputStream().read(chunk)) {
        if (damagesNext.getAndSet(false)) {
          chunk[Math.max(0, count - 20)] ^= 1;
        }
        int allowed = Math.max(0, Math.min(count, allowance - fromClient.size()));
        fromClient.write(chunk, 0, count);
        upstream.getOutputStream().write(chunk, 0, allowed);
      }
    }
  }

  private interface SocketWork {
    void run() throws IOException;
  }

  private static void inBackground(SocketWork work) {
    Thread thread =
        new Thread(
            () -> {
              try {
                work.run();
              } catch (IOException ended) {
                // Either side may hang up at any time; the tests watch the endpoints.
              }
            });
    thread.setDaemon(true);
    thread.start();
  }
}
