package io.lazuli.bluestore.write;

import com.github.luben.zstd.Zstd;
import com.github.luben.zstd.ZstdCompressCtx;
import io.lazuli.bluestore.StoreException;
import io.lazuli.bluestore.StoreException.Reason;
import io.lazuli.bluestore.cache.UnsettledWrite;
import io.lazuli.bluestore.commit.PreparedTransaction;
import io.lazuli.bluestore.metadata.Blob;
import io.lazuli.bluestore.metadata.Block;
import io.lazuli.bluestore.metadata.Piece;
import io.lazuli.bluestore.metadata.Shard;
import io.lazuli.bluestore.space.SpacePolicy;
import io.lazuli.device.AlignedBuffers;
import io.lazuli.device.Extent;
import io.lazuli.device.NoSpaceException;
import io.netty.buffer.ByteBuf;
import java.util.List;

/**
 * Stores whole blocks for a hole in an object: compresses them, finds them a place, computes their
 * checksums and enters them in the extent map. Positions here are offsets in the object.
 */
final class BlockWriter {
  private static final int ZSTD_LEVEL = 1;

  private final SpacePolicy space;
  private final PreparedTransaction prepared;
  private final Draft draft;
  private final ByteBuf blocks;
  private final int start;
  private final int end;
  private final int base;

  /** The lent, direct buffer holds the data from {@code start} to {@code end}, padded to blocks. */
  BlockWriter(
      SpacePolicy space,
      PreparedTransaction prepared,
      Draft draft,
      ByteBuf blocks,
      int start,
      int end) {
    this.space = space;
    this.prepared = prepared;
    this.draft = draft;
    this.blocks = blocks;
    this.start = start;
    this.end = end;
    this.base = Block.roundDown(start);
  }

  /** Promises the blocks to places that this very write has vacated. */
  void overwrite(List<Extent> places) {
    holdForReads(places, blocks, prepared.deferredData);
    enterPlain(base, places);
  }

  void writeToNewSpace() {
    if (WritePolicy.compresses(draft) && blocks.readableBytes() > Block.BYTES) {
      writeCompressing();
    } else {
      writePlain(base, Block.roundUp(end));
    }
  }

  /** Chunks lie at multiples of their size, so that none crosses the end of a shard. */
  private void writeCompressing() {
    int chunkBytes = WritePolicy.compressionChunkBytes(draft.onode.hint);
    int plainFrom = base;
    try (ZstdCompressCtx zstd = new ZstdCompressCtx().setLevel(ZSTD_LEVEL)) {
      for (int from = base; from < end; ) {
        int to = Math.min(Block.roundUp(end), (from / chunkBytes + 1) * chunkBytes);
        ByteBuf frame = compress(zstd, from, to);
        try {
          if (frame.readableBytes() <= WritePolicy.worthwhileBytes(to - from)) {
            writePlain(plainFrom, from);
            writeFrame(frame, from, to);
            plainFrom = to;
          }
        } finally {
          frame.release();
        }
        from = to;
      }
    }
    writePlain(plainFrom, Block.roundUp(end));
  }

  private ByteBuf compress(ZstdCompressCtx zstd, int from, int to) {
    ByteBuf frame = AlignedBuffers.allocate((int) Zstd.compressBound(to - from));
    return frame.writerIndex(
        zstd.compress(frame.nioBuffer(0, frame.capacity()), slice(from, to).nioBuffer()));
  }

  private void writeFrame(ByteBuf frame, int from, int to) {
    int compressedBytes = frame.readableBytes();
    List<Extent> places = place(AlignedBuffers.pad(frame));
    enter(from, Blob.compressed(places, frame, compressedBytes, to - from));
  }

  private void writePlain(int from, int to) {
    if (from < to) {
      enterPlain(from, place(slice(from, to)));
    }
  }

  private List<Extent> place(ByteBuf data) {
    try {
      List<Extent> places = space.write(data, prepared.io());
      prepared.allocated.addAll(places);
      holdForReads(places, data, prepared.newData);
      return places;
    } catch (NoSpaceException e) {
      throw new StoreException(Reason.NO_SPACE, String.valueOf(e.getMessage()), e);
    }
  }

  private void holdForReads(List<Extent> places, ByteBuf data, List<UnsettledWrite> owner) {
    int index = data.readerIndex();
    for (Extent place : places) {
      int length = (int) place.length();
      UnsettledWrite write =
          new UnsettledWrite(draft.id.hash(), place, data.retainedSlice(index, length));
      owner.add(write);
      draft.stripe.addUnsettled(write);
      index += length;
    }
  }

  private void enterPlain(int from, List<Extent> places) {
    int unitShift = WritePolicy.unitShift(draft.onode.hint);
    int offset = from;
    for (Extent place : places) {
      for (long address = place.offset(); address < place.end(); ) {
        int length = (int) Math.min(place.end() - address, Shard.endOf(offset) - offset);
        int index = blocks.readerIndex() + offset - base;
        enter(offset, Blob.plain(new Extent(address, length), unitShift, blocks, index));
        address += length;
        offset += length;
      }
    }
  }

  private void enter(int offset, Blob blob) {
    int from = Math.max(offset, start);
    int length = Math.min(offset + blob.contentBytes(), end) - from;
    draft.extents.insert(new Piece(from, length, blob, from - offset));
    draft.usage.storedBytes += length;
    draft.usage.count(blob, 1);
  }

  private ByteBuf slice(int from, int to) {
    return blocks.slice(blocks.readerIndex() + from - base, to - from);
  }
}
