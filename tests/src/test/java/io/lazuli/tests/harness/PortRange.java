package io.lazuli.tests.harness;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.stream.IntStream;

/**
 * A hundred free loopback ports, below those that the kernel hands out. The port after them stays
 * bound as a claim, so that other test runs pass the range over even while its daemons are dead.
 */
public final class PortRange implements AutoCloseable {
  private static final int SIZE = 100;
  private final ServerSocket claim;

  private PortRange(ServerSocket claim) {
    this.claim = claim;
  }

  public static PortRange claim() {
    IOException lastRefusal = null;
    for (int base = 20_000; base < 32_000; base += SIZE + 1) {
      try {
        ServerSocket claim = bind(base + SIZE);
        if (IntStream.range(base, base + SIZE).allMatch(PortRange::isFree)) {
          return new PortRange(claim);
        }
        claim.close();
      } catch (IOException claimedByAnother) {
        lastRefusal = claimedByAnother;
      }
    }
    throw new AssertionError("no range of free ports", lastRefusal);
  }

  public int base() {
    return claim.getLocalPort() - SIZE;
  }

  public static ServerSocket bind(int port) throws IOException {
    return new ServerSocket(port, 1, InetAddress.getLoopbackAddress());
  }

  private static boolean isFree(int port) {
    try (ServerSocket probe = bind(port)) {
      return probe.isBound();
    } catch (IOException e) {
      return false;
    }
  }

  @Override
  public void close() throws IOException {
    claim.close();
  }
}
