package io.lazuli.protocol.map;

import io.lazuli.crush.Weights;
import io.lazuli.protocol.encoding.Flag;
import io.lazuli.protocol.entity.EntityAddress;
import java.util.Set;
import java.util.UUID;

/**
 * What the map says of one OSD.
 *
 * @param uuid names the formatting of its device; a replaced or wiped device has another
 * @param address where it serves clients, peers and heartbeats; kept while it is down
 * @param weight from 0 (out) to {@link Weights#ONE} (in): the share of its CRUSH load it accepts
 * @param primaryAffinity from 0 to {@link Weights#ONE}: how readily it becomes primary
 */
public record OsdInfo(
    int id,
    UUID uuid,
    EntityAddress address,
    Set<OsdFlag> flags,
    int weight,
    int primaryAffinity,
    History history) {

  /** OSD ids are below this. */
  public static final int MAX_COUNT = 1 << 16;

  /** The uuid of an OSD whose device is not known yet. */
  public static final UUID NO_UUID = new UUID(0, 0);

  /**
   * The epochs at which an OSD's state last changed; {@link Epoch#ZERO} for never.
   *
   * @param upFrom when it was last marked up
   * @param upThru it is known to have been alive in this epoch. An interval whose primary's upThru
   *     stayed below the interval's first epoch cannot have accepted writes
   * @param downAt when it was last marked down
   * @param deadAt whatever was marked up in or before this epoch has certainly stopped serving, so
   *     nobody need wait for its read leases
   * @param lostAt whatever it stored up to this epoch is gone: an operator said so, or a new device
   *     took the id
   */
  public record History(Epoch upFrom, Epoch upThru, Epoch downAt, Epoch deadAt, Epoch lostAt) {
    public static final History NONE =
        new History(Epoch.ZERO, Epoch.ZERO, Epoch.ZERO, Epoch.ZERO, Epoch.ZERO);
  }

  public OsdInfo {
    if (id < 0 || id >= MAX_COUNT) {
      throw new IllegalArgumentException("OSD ids go from 0 to " + (MAX_COUNT - 1) + ", not " + id);
    }
    flags = Flag.copyOf(flags);
  }

  /** An OSD that has never booted: down and out. */
  public static OsdInfo unbooted(int id, UUID uuid) {
    return new OsdInfo(
        id, uuid, EntityAddress.NONE, Set.of(OsdFlag.NEW), 0, Weights.ONE, History.NONE);
  }

  public boolean has(OsdFlag flag) {
    return flags.contains(flag);
  }

  public boolean isUp() {
    return has(OsdFlag.UP);
  }

  public boolean isIn() {
    return weight > 0;
  }

  /** Down, and certainly not serving from an old map either. */
  public boolean isDead() {
    return !isUp() && history.deadAt.isAtLeast(history.upFrom);
  }

  public Epoch upFrom() {
    return history.upFrom;
  }

  public Epoch upThru() {
    return history.upThru;
  }

  public Epoch downAt() {
    return history.downAt;
  }

  public Epoch deadAt() {
    return history.deadAt;
  }

  public Epoch lostAt() {
    return history.lostAt;
  }

  public OsdInfo withFlag(OsdFlag flag, boolean set) {
    Set<OsdFlag> changed = Flag.with(flags, flag, set);
    return new OsdInfo(id, uuid, address, changed, weight, primaryAffinity, history);
  }

  public OsdInfo withUuid(UUID newUuid) {
    return new OsdInfo(id, newUuid, address, flags, weight, primaryAffinity, history);
  }

  public OsdInfo withWeight(int newWeight) {
    return new OsdInfo(id, uuid, address, flags, newWeight, primaryAffinity, history);
  }

  public OsdInfo withPrimaryAffinity(int affinity) {
    return new OsdInfo(id, uuid, address, flags, weight, affinity, history);
  }

  /** Up at an address. A boot also proves that the OSD's earlier run has stopped serving. */
  public OsdInfo markedUp(EntityAddress at, Epoch epoch) {
    History booted = new History(epoch, upThru(), downAt(), epoch.previous(), lostAt());
    return new OsdInfo(id, uuid, at, flags, weight, primaryAffinity, booted)
        .withFlag(OsdFlag.UP, true)
        .withFlag(OsdFlag.NEW, false);
  }

  public OsdInfo markedDown(Epoch epoch) {
    Epoch downAt = isUp() ? epoch : downAt();
    return with(new History(upFrom(), upThru(), downAt, deadAt(), lostAt()))
        .withFlag(OsdFlag.UP, false);
  }

  /** Down, and known to have stopped. */
  public OsdInfo markedDead(Epoch epoch) {
    return isDead()
        ? this
        : with(new History(upFrom(), upThru(), downAt(), epoch, lostAt())).markedDown(epoch);
  }

  public OsdInfo markedLost(Epoch epoch) {
    return with(new History(upFrom(), upThru(), downAt(), deadAt(), epoch));
  }

  public OsdInfo aliveThrough(Epoch epoch) {
    return with(new History(upFrom(), Epoch.max(upThru(), epoch), downAt(), deadAt(), lostAt()));
  }

  private OsdInfo with(History changed) {
    return new OsdInfo(id, uuid, address, flags, weight, primaryAffinity, changed);
  }
}
