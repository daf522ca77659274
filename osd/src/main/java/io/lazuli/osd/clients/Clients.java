package io.lazuli.osd.clients;

import io.lazuli.osd.classes.ObjectClasses;
import io.lazuli.osd.maps.MapStore;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.messenger.Connection;
import io.lazuli.protocol.messenger.MemoryQueue;
import io.lazuli.protocol.messenger.Throttle;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/** What all client sessions of an OSD share. Thread-safe. */
public final class Clients {
  private final MapStore history;
  private final ObjectClasses classes;
  private final BooleanSupplier isStoreFull;
  private final Consumer<ActiveRequest> shards;
  private final long budgetBytes;
  private final Throttle clientBudget;

  /** Apart from clients', whose copy-from requests wait for other OSDs' reads. */
  private final Throttle osdBudget;

  private final UnsentReplies unsent;
  private volatile ClientMaps maps;
  private volatile boolean isServing = true;

  /**
   * Starts with the newest stored map.
   *
   * @param shards takes over each request that is admitted
   * @param workingMemory what running requests wait for
   * @param budgetBytes memory for requests in flight, of which one connection may have half
   */
  public Clients(
      MapStore history,
      ObjectClasses classes,
      BooleanSupplier isStoreFull,
      Consumer<ActiveRequest> shards,
      MemoryQueue workingMemory,
      long budgetBytes) {
    this.history = history;
    this.classes = classes;
    this.isStoreFull = isStoreFull;
    this.shards = shards;
    this.budgetBytes = budgetBytes;
    clientBudget = new Throttle(budgetBytes);
    osdBudget = new Throttle(budgetBytes / 2);
    unsent = new UnsentReplies(2 * budgetBytes, workingMemory, System::nanoTime);
    maps = new ClientMaps(history.newest(), history);
  }

  public ClientSession open(Connection connection) {
    Throttle shared = connection.peer().isOsd() ? osdBudget : clientBudget;
    return new ClientSession(this, connection, shared, new Throttle(budgetBytes / 2));
  }

  /** The map by which requests are admitted. */
  public OsdMap map() {
    return maps.map();
  }

  public void onMap(OsdMap map) {
    maps = new ClientMaps(map, history);
  }

  /** From now on clients get nothing but maps, so that other OSDs can take over at once. */
  public void stopServing() {
    isServing = false;
  }

  /** The memory that clients' requests hold now. */
  public long heldBytes() {
    return clientBudget.held();
  }

  /** Whether requests have come on so many connections at once that pausing them did not help. */
  boolean isOverrun() {
    return clientBudget.held() > 2 * budgetBytes;
  }

  /**
   * Lets reads go on that waited for replies to leave, and drops the clients that leave them
   * unread.
   */
  public void reviewUnsentReplies() {
    unsent.review();
  }

  UnsentReplies unsent() {
    return unsent;
  }

  boolean isServing() {
    return isServing;
  }

  ClientMaps maps() {
    return maps;
  }

  ObjectClasses classes() {
    return classes;
  }

  boolean isStoreFull() {
    return isStoreFull.getAsBoolean();
  }

  void route(ActiveRequest request) {
    shards.accept(request);
  }
}
