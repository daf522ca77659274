package io.lazuli.osd.simulation;

/** One direction of a TCP connection: it keeps order, and a reset loses all that is on its way. */
final class Connection {
  private final World world;
  private long lastArrival;
  private int generation;

  Connection(World world) {
    this.world = world;
  }

  void send(Runnable arrives, Runnable isLost) {
    int sentIn = generation;
    lastArrival = Math.max(lastArrival, world.now() + world.latency(1, 60));
    world.at(lastArrival, () -> (sentIn == generation ? arrives : isLost).run());
  }

  void reset() {
    generation++;
  }
}
