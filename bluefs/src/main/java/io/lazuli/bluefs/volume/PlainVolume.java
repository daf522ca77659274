package io.lazuli.bluefs.volume;

import static io.lazuli.device.Blocks.BLOCK_BYTES;

import io.lazuli.bluefs.catalog.FileNode;
import io.lazuli.bluefs.catalog.Lifetime;
import io.lazuli.bluefs.label.Anchors;
import io.lazuli.device.BlockDevice;
import io.lazuli.device.Blocks;
import io.lazuli.device.DamageException;
import io.lazuli.device.Extent;
import io.lazuli.device.IoBatch;
import io.lazuli.device.NoSpaceException;
import io.lazuli.device.space.SharedSpace;
import io.netty.buffer.ByteBuf;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Contents in any free blocks of a plain device. */
public final class PlainVolume implements Volume {
  private final BlockDevice device;
  private final SharedSpace space;

  public PlainVolume(BlockDevice device, long reserveBytes) {
    this.device = device;
    this.space = new SharedSpace(device, reserveBytes);
    Anchors.reserved(device.info().sizeBytes()).forEach(space::markMetadata);
  }

  public SharedSpace space() {
    return space;
  }

  @Override
  public BlockDevice device() {
    return device;
  }

  @Override
  public void claim(Extent extent, FileNode file) throws DamageException {
    if (!space.markMetadata(extent)) {
      throw new DamageException(
          device.info().name()
              + ": a BlueFS file claims "
              + extent
              + ", which is taken or beyond the device");
    }
  }

  @Override
  public CompletableFuture<List<Extent>> append(ByteBuf blocks, Lifetime lifetime)
      throws NoSpaceException {
    List<Extent> extents = space.allocateMetadata(blocks.readableBytes());
    return device
        .submit(writes(extents, blocks))
        .whenComplete(
            (ignored, failure) -> {
              if (failure != null) {
                extents.forEach(space::releaseMetadata);
              }
            })
        .thenApply(ignored -> extents);
  }

  @Override
  public List<Extent> lease(long wantedBytes) throws NoSpaceException {
    return space.allocateMetadata(
        Math.max(BLOCK_BYTES, Blocks.roundDown(Math.min(wantedBytes, space.freeBytes() / 4))));
  }

  @Override
  public boolean writeLeased(List<Extent> extents, ByteBuf blocks) throws IOException {
    device.run(writes(extents, blocks));
    return true;
  }

  private static IoBatch writes(List<Extent> extents, ByteBuf blocks) {
    ByteBuf rest = blocks.slice();
    IoBatch batch = new IoBatch();
    for (Extent extent : extents) {
      batch.write(extent.offset(), rest.readRetainedSlice((int) extent.length()));
    }
    return batch;
  }

  @Override
  public void returnLease(Extent unused) {
    space.releaseMetadata(unused);
  }

  @Override
  public void release(Extent extent) {
    space.releaseMetadata(extent);
  }

  @Override
  public long usedBytes() {
    return space.metadataBytes();
  }

  @Override
  public long freeBytes() {
    return space.freeBytes();
  }

  @Override
  public void close() throws IOException {
    space.close();
  }
}
