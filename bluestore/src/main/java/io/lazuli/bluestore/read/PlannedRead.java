package io.lazuli.bluestore.read;

import com.github.luben.zstd.Zstd;
import com.github.luben.zstd.ZstdException;
import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.StoreException;
import io.lazuli.bluestore.StoreException.Reason;
import io.lazuli.bluestore.cache.BlockReservation;
import io.lazuli.bluestore.cache.Stripe;
import io.lazuli.bluestore.metadata.Blob;
import io.lazuli.bluestore.metadata.Block;
import io.lazuli.bluestore.metadata.Piece;
import io.lazuli.device.AlignedBuffers;
import io.lazuli.device.BlockDevice;
import io.lazuli.device.Extent;
import io.lazuli.device.IoBatch;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * One read of pieces. Planning it, under the stripe's lock, takes from memory what is there and
 * prepares device requests for the rest; finishing it needs no lock. The blobs are gathered in one
 * buffer, of which the result is made of slices.
 */
public final class PlannedRead {
  /** Larger reads are streams, which gain little from the cache and would cost it much. */
  private static final int MAX_CACHED_READ_BYTES = 128 << 10;

  private record Reservation(BlockReservation entry, int index) {}

  private final ObjectId object;
  private final List<Piece> pieces;
  private final int[] indexes;
  private final ByteBuf stored;
  private final IoBatch io = new IoBatch();
  private final List<Reservation> reservations = new ArrayList<>(0);

  public PlannedRead(ObjectId object, Stripe stripe, List<Piece> pieces, boolean useCache) {
    this.object = object;
    this.pieces = pieces;
    this.indexes = new int[pieces.size()];
    List<Extent> places = layOut();
    int bytes = Math.toIntExact(Extent.totalLength(places));
    stored = bytes == 0 ? Unpooled.EMPTY_BUFFER : AlignedBuffers.allocate(bytes);
    BitSet filled = new BitSet();
    for (Extent place : places) {
      stripe.copyUnsettled(place, stored, stored.writerIndex(), filled);
      if (useCache && bytes <= MAX_CACHED_READ_BYTES) {
        copyCached(stripe, place, filled);
      }
      requestMissing(place, filled);
    }
  }

  /** Returns the requests that must complete before the read can finish. */
  IoBatch io() {
    return io;
  }

  /** Does the read on this thread; the caller holds the lock throughout. */
  public ByteBuf runNow(BlockDevice device, int from, int to) {
    try {
      device.run(io);
    } catch (IOException e) {
      throw fail(e);
    }
    return finish(from, to);
  }

  /** Gives up after the device failed, and returns the error to report. */
  StoreException fail(Throwable cause) {
    stored.release();
    cancelReservations();
    return new StoreException(
        Reason.DAMAGED, "cannot read " + object + ": " + cause.getMessage(), cause);
  }

  /** Verifies the data and returns the bytes between two offsets, with zeros for holes. */
  ByteBuf finish(int from, int to) {
    return assemble(from, to, true);
  }

  /** Verifies the data and returns the pieces' bytes one after another. */
  ByteBuf finishSparse() {
    return assemble(0, 0, false);
  }

  /** Gives each blob its index in the buffer, once however many pieces it holds. */
  private List<Extent> layOut() {
    List<Extent> places = new ArrayList<>(1);
    Map<List<Extent>, Integer> known = new HashMap<>();
    int next = 0;
    for (int i = 0; i < indexes.length; i++) {
      Blob blob = pieces.get(i).blob();
      Integer earlier = indexes.length == 1 ? null : known.putIfAbsent(blob.places(), next);
      indexes[i] = earlier == null ? next : earlier;
      if (earlier == null) {
        blob.places().forEach(place -> Extent.append(places, place));
        next = Math.addExact(next, blob.storedBytes());
      }
    }
    return places;
  }

  private void copyCached(Stripe stripe, Extent place, BitSet filled) {
    for (int done = 0; done < place.length(); done += Block.BYTES) {
      int index = stored.writerIndex() + done;
      if (filled.get(index / Block.BYTES)) {
        continue;
      }
      Bytes block = stripe.cachedBlock(place.offset() + done);
      if (block != null) {
        stored.setBytes(index, block.array());
        filled.set(index / Block.BYTES);
      } else {
        BlockReservation entry = stripe.reserveBlock(place.offset() + done);
        if (entry != null) {
          reservations.add(new Reservation(entry, index));
        }
      }
    }
  }

  private void requestMissing(Extent place, BitSet filled) {
    int first = stored.writerIndex() / Block.BYTES;
    int end = first + (int) (place.length() / Block.BYTES);
    for (int block = filled.nextClearBit(first); block < end; ) {
      int nextFilled = filled.nextSetBit(block);
      int runEnd = nextFilled < 0 ? end : nextFilled;
      long address = place.offset() + (long) (block - first) * Block.BYTES;
      io.read(address, stored.writerIndex(block * Block.BYTES), (runEnd - block) * Block.BYTES);
      block = filled.nextClearBit(runEnd);
    }
    stored.writerIndex(end * Block.BYTES);
  }

  private ByteBuf assemble(int from, int to, boolean withHoles) {
    List<Part> parts = new ArrayList<>(1);
    // By index: a blob is decompressed once, however many pieces are left of it.
    Map<Integer, ByteBuf> contents = new HashMap<>();
    try {
      verify();
      int offset = from;
      for (int i = 0; i < indexes.length; ) {
        Piece piece = pieces.get(i);
        if (withHoles && piece.offset() > offset) {
          parts.add(new Part(null, 0, piece.offset() - offset));
        }
        int last = lastOfRun(i);
        offset = pieces.get(last).end();
        parts.add(
            piece.blob().isCompressed()
                ? new Part(
                    contents.computeIfAbsent(indexes[i], index -> decompress(piece, index)),
                    piece.skip(),
                    piece.length())
                : new Part(stored, indexes[i] + piece.skip(), offset - piece.offset()));
        i = last + 1;
      }
      if (to > offset) {
        parts.add(new Part(null, 0, to - offset));
      }
      long sourceBytes = stored.capacity();
      for (ByteBuf content : contents.values()) {
        sourceBytes += content.capacity();
      }
      return Part.join(parts, sourceBytes);
    } finally {
      contents.values().forEach(ByteBuf::release);
      stored.release();
    }
  }

  private void verify() {
    for (int i = 0; i < indexes.length; i++) {
      if (!pieces.get(i).blob().matches(stored, indexes[i])) {
        cancelReservations();
        throw damaged(pieces.get(i), "fails its checksum");
      }
    }
    for (Reservation block : reservations) {
      block.entry.fill(Bytes.wrap(ByteBufUtil.getBytes(stored, block.index, Block.BYTES)));
    }
  }

  private void cancelReservations() {
    reservations.forEach(block -> block.entry.fill(Bytes.EMPTY));
  }

  /** Returns the last of the plain pieces from {@code first} on that one slice can serve. */
  private int lastOfRun(int first) {
    int last = first;
    for (; last + 1 < indexes.length; last++) {
      Piece piece = pieces.get(last);
      Piece next = pieces.get(last + 1);
      if (piece.blob().isCompressed()
          || next.blob().isCompressed()
          || piece.end() != next.offset()
          || indexes[last] + piece.skip() + piece.length() != indexes[last + 1] + next.skip()) {
        break;
      }
    }
    return last;
  }

  private ByteBuf decompress(Piece piece, int index) {
    Blob blob = piece.blob();
    ByteBuf content = AlignedBuffers.allocate(blob.contentBytes());
    try {
      int length =
          Zstd.decompress(
              content.nioBuffer(0, blob.contentBytes()),
              stored.nioBuffer(index, blob.compressedBytes()));
      if (length != blob.contentBytes()) {
        throw damaged(piece, "decompresses to " + length + " bytes");
      }
      return content.retain();
    } catch (ZstdException e) {
      throw damaged(piece, "cannot be decompressed: " + e.getMessage());
    } finally {
      content.release();
    }
  }

  private StoreException damaged(Piece piece, String why) {
    return new StoreException(
        Reason.DAMAGED,
        String.format(
            "%s: the data at offset %d, stored at %s, %s",
            object, piece.offset(), piece.blob().places().get(0), why));
  }
}
