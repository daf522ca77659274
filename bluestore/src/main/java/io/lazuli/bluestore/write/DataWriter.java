package io.lazuli.bluestore.write;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.StoreException;
import io.lazuli.bluestore.commit.PreparedTransaction;
import io.lazuli.bluestore.metadata.Blob;
import io.lazuli.bluestore.metadata.Block;
import io.lazuli.bluestore.metadata.Piece;
import io.lazuli.bluestore.metadata.Shard;
import io.lazuli.bluestore.read.PlannedRead;
import io.lazuli.bluestore.space.SpacePolicy;
import io.lazuli.device.AlignedBuffers;
import io.lazuli.device.Extent;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.util.Arrays;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Changes the data of a transaction's objects. Buffers that are passed in are lent. */
final class DataWriter {
  private static final Logger LOG = LoggerFactory.getLogger(DataWriter.class);

  private final SpacePolicy space;
  private final PreparedTransaction prepared;
  private final Drafts drafts;

  DataWriter(SpacePolicy space, PreparedTransaction prepared, Drafts drafts) {
    this.space = space;
    this.prepared = prepared;
    this.drafts = drafts;
  }

  void write(Draft draft, int offset, ByteBuf data) {
    int end = offset + data.readableBytes();
    draft.growTo(end);
    if (mustStayOutOfBlocks(draft)) {
      moveInline(draft);
      writeInline(draft, offset, data);
    } else if (draft.extents.isEmpty() && end <= WritePolicy.MAX_INLINE_BYTES) {
      writeInline(draft, offset, data);
    } else {
      if (offset == 0 && end >= draft.onode.inline.length()) {
        setInline(draft, new byte[0]);
      }
      moveToBlocks(draft);
      for (Piece thinned : writeBlocks(draft, offset, data)) {
        collect(draft, thinned);
      }
    }
  }

  /** Makes a hole. This reads and allocates nothing, so it works on a full or damaged store. */
  void punch(Draft draft, int from, int to) {
    byte[] inline = draft.onode.inline.array();
    if (from < inline.length) {
      byte[] kept = Arrays.copyOf(inline, to >= inline.length ? from : inline.length);
      Arrays.fill(kept, from, Math.min(to, kept.length), (byte) 0);
      setInline(draft, kept);
    }
    prepared.freed.addAll(Puncher.punch(drafts, draft, from, to).vacated);
  }

  /** Makes a range of the target refer to the source's blocks. */
  void share(Draft source, int from, int to, Draft target, int targetOffset) {
    int distance = targetOffset - from;
    punch(target, targetOffset, to + distance);
    target.growTo(to + distance);
    int inlineEnd = Math.min(to, source.onode.inline.length());
    if (from < inlineEnd) {
      byte[] inline = source.onode.inline.array();
      write(target, targetOffset, Unpooled.wrappedBuffer(inline, from, inlineEnd - from));
    }
    for (Piece piece : source.extents.slice(from, to)) {
      moveToBlocks(target);
      punch(target, piece.offset() + distance, piece.end() + distance);
      source.changed |= !source.onode.mayShare;
      source.onode.mayShare = true;
      target.onode.mayShare = true;
      insertShared(target, piece.movedBy(distance));
    }
  }

  private void insertShared(Draft target, Piece piece) {
    for (int offset = piece.offset(); offset < piece.end(); offset = Shard.endOf(offset)) {
      Piece part = piece.slice(offset, Shard.endOf(offset));
      part.blob().places().forEach(drafts.references(target)::add);
      target.extents.insert(part);
      target.usage.storedBytes += part.length();
    }
  }

  /** Returns the compressed pieces that the write cut into. */
  private List<Piece> writeBlocks(Draft draft, int offset, ByteBuf data) {
    int end = offset + data.readableBytes();
    List<Piece> before = draft.extents.slice(Block.roundDown(offset), offset);
    List<Piece> after = draft.extents.slice(end, Block.roundUp(end));
    int from = before.isEmpty() ? offset : before.get(0).offset();
    int to = after.isEmpty() ? end : after.get(after.size() - 1).end();
    ByteBuf blocks = wholeBlocks(draft, from, offset, data, to);
    try {
      Puncher old = Puncher.punch(drafts, draft, from, to);
      BlockWriter writer = new BlockWriter(space, prepared, draft, blocks, from, to);
      if (Extent.totalLength(old.vacated) == blocks.readableBytes()
          && WritePolicy.defers(space, data.readableBytes())) {
        writer.overwrite(old.vacated);
      } else {
        prepared.freed.addAll(old.vacated);
        writer.writeToNewSpace();
      }
      return old.thinned;
    } finally {
      blocks.release();
    }
  }

  /** Fills the data up to whole blocks with what the object holds around it. */
  private ByteBuf wholeBlocks(Draft draft, int from, int offset, ByteBuf data, int to) {
    int end = offset + data.readableBytes();
    if ((offset | end) % Block.BYTES == 0 && data.isDirect() && data.nioBufferCount() == 1) {
      return data.retainedSlice();
    }
    ByteBuf blocks = AlignedBuffers.allocate(to - Block.roundDown(from));
    try {
      blocks.writeZero(from % Block.BYTES);
      appendExisting(draft, from, offset, blocks);
      blocks.writeBytes(data, data.readerIndex(), data.readableBytes());
      appendExisting(draft, end, to, blocks);
      return AlignedBuffers.pad(blocks).retain();
    } finally {
      blocks.release();
    }
  }

  private void appendExisting(Draft draft, int from, int to, ByteBuf out) {
    if (from < to) {
      ByteBuf existing = read(draft, from, to);
      out.writeBytes(existing);
      existing.release();
    }
  }

  /** Rewrites what is left of a compressed blob, once that takes no more room than the blob. */
  private void collect(Draft draft, Piece thinned) {
    Blob blob = thinned.blob();
    int shardEnd = Shard.endOf(thinned.offset());
    List<Piece> live =
        draft.extents.slice(shardEnd - Shard.SPAN_BYTES, shardEnd).stream()
            .filter(
                piece -> piece.blob().isCompressed() && piece.blob().address() == blob.address())
            .toList();
    int liveBytes = live.stream().mapToInt(piece -> Block.roundUp(piece.length())).sum();
    int references =
        1 + (draft.onode.mayShare ? drafts.references(draft).extra(blob.address()) : 0);
    if (liveBytes > blob.storedBytes() || references != live.size()) {
      return;
    }
    for (Piece piece : live) {
      ByteBuf data;
      try {
        data = read(draft, piece.offset(), piece.end());
      } catch (StoreException damaged) {
        LOG.warn("not collecting: {}", damaged.getMessage());
        return;
      }
      try {
        writeBlocks(draft, piece.offset(), data);
      } finally {
        data.release();
      }
    }
  }

  /** The OSD must be able to store its maps on a full store, or it could not start to delete. */
  private boolean mustStayOutOfBlocks(Draft draft) {
    return draft.id.kind() == ObjectId.Kind.INTERNAL
        && draft.onode.size <= WritePolicy.MAX_EMERGENCY_INLINE_BYTES
        && space.availableBytes() < 2L * Block.roundUp(draft.onode.size);
  }

  private void moveInline(Draft draft) {
    if (!draft.extents.isEmpty()) {
      ByteBuf all = read(draft, 0, draft.onode.size);
      punch(draft, 0, draft.onode.size);
      setInline(draft, ByteBufUtil.getBytes(all));
      all.release();
    }
  }

  private void moveToBlocks(Draft draft) {
    Bytes inline = draft.onode.inline;
    if (!inline.isEmpty()) {
      setInline(draft, new byte[0]);
      writeBlocks(draft, 0, Unpooled.wrappedBuffer(inline.array()));
    }
  }

  private static void writeInline(Draft draft, int offset, ByteBuf data) {
    byte[] old = draft.onode.inline.array();
    byte[] inline = Arrays.copyOf(old, Math.max(old.length, offset + data.readableBytes()));
    data.getBytes(data.readerIndex(), inline, offset, data.readableBytes());
    setInline(draft, inline);
  }

  private static void setInline(Draft draft, byte[] inline) {
    int growth = inline.length - draft.onode.inline.length();
    draft.usage.storedBytes += growth;
    draft.usage.inlineBytes += growth;
    draft.onode.inline = Bytes.wrap(inline);
  }

  private ByteBuf read(Draft draft, int from, int to) {
    return new PlannedRead(draft.id, draft.stripe, draft.extents.slice(from, to), true)
        .runNow(space.device(), from, to);
  }
}
