package io.lazuli.bluestore.space;

import io.lazuli.bluestore.kv.Batch;
import io.lazuli.bluestore.kv.Database;
import io.lazuli.device.BlockDevice;
import io.lazuli.device.Extent;
import io.lazuli.device.IoBatch;
import io.lazuli.device.NoSpaceException;
import io.lazuli.device.space.SharedSpace;
import io.netty.buffer.ByteBuf;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** The policy for ordinary devices: extents from the allocator that BlueFS uses too. */
public final class PlainSpace implements SpacePolicy {
  private final BlockDevice device;
  private final SharedSpace space;
  private final Database database;
  private final List<String> problems = new ArrayList<>();

  /** Reads the free list into the allocator, which must know BlueFS's extents already. */
  public PlainSpace(BlockDevice device, SharedSpace space, Database database) {
    this.device = device;
    this.space = space;
    this.database = database;
    FreeList.forEachAllocated(
        database,
        extent -> {
          if (!space.markUsed(extent)) {
            problems.add("data at " + extent + " overlaps BlueFS or lies beyond the device's end");
          }
        });
  }

  @Override
  public BlockDevice device() {
    return device;
  }

  @Override
  public boolean overwritesInPlace() {
    return true;
  }

  /** Holds nothing back, since freed space needs no cleaning before it is used again. */
  @Override
  public void throttle(long bytes) {}

  @Override
  public List<Extent> write(ByteBuf blocks, IoBatch io) throws NoSpaceException {
    List<Extent> places = space.allocateData(blocks.readableBytes());
    int index = blocks.readerIndex();
    for (Extent place : places) {
      io.write(place.offset(), blocks.retainedSlice(index, (int) place.length()));
      index += (int) place.length();
    }
    return places;
  }

  @Override
  public void abandon(List<Extent> extents) {
    space.release(extents);
  }

  @Override
  public void commit(Batch batch, List<Extent> allocated, List<Extent> freed) {
    FreeList.flip(batch, allocated, freed);
    database.write(batch);
  }

  @Override
  public void release(List<Extent> extents) {
    space.release(extents);
  }

  @Override
  public long capacityBytes() {
    return space.dataCapacityBytes();
  }

  @Override
  public long availableBytes() {
    return space.dataAvailableBytes();
  }

  /** There is no background work. */
  @Override
  public void start() {}

  @Override
  public void forEachAllocated(Consumer<Extent> visitor) {
    FreeList.forEachAllocated(database, visitor);
  }

  @Override
  public boolean claim(Extent extent) {
    return space.markUsed(extent);
  }

  @Override
  public List<String> problems() {
    return problems;
  }

  /** The allocator and the device are BlueFS's to close. */
  @Override
  public void close() {}
}
