package io.lazuli.bluefs.file;

import io.lazuli.bluefs.catalog.Catalog;
import io.lazuli.bluefs.catalog.Edit;
import io.lazuli.bluefs.catalog.FileKind;
import io.lazuli.bluefs.catalog.FileNode;
import io.lazuli.bluefs.catalog.Layout;
import io.lazuli.bluefs.catalog.Lifetime;
import io.lazuli.bluefs.catalog.Piece;
import io.lazuli.device.AlignedBuffers;
import io.lazuli.device.Futures;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Writes a table or a small file. Full chunks go to the device while the next is being filled; the
 * journal learns of them only when they are durable.
 */
final class ChunkWriter implements WritableFile {
  private static final int CHUNK_BYTES = 512 << 10;
  private static final int MAX_CHUNKS_IN_FLIGHT = 4;

  private final Contents contents;
  private final StartGate gate;
  private final FileNode file;
  private final Deque<CompletableFuture<List<Piece>>> inFlight = new ArrayDeque<>();
  private final List<Piece> written = new ArrayList<>();
  private @Nullable ByteBuf chunk;
  private Lifetime lifetime = Lifetime.SHORT;
  private long size;
  private @Nullable IOException failure;
  private boolean closed;

  /** Takes over a pin of the file. */
  ChunkWriter(Contents contents, StartGate gate, FileNode file) {
    this.contents = contents;
    this.gate = gate;
    this.file = file;
  }

  @Override
  public synchronized long size() {
    return size;
  }

  @Override
  public synchronized void expect(Lifetime expected) {
    lifetime = expected;
  }

  @Override
  public synchronized void append(ByteBuffer bytes) throws IOException {
    attempt(
        () -> {
          while (bytes.hasRemaining()) {
            if (chunk == null) {
              chunk = AlignedBuffers.allocate(CHUNK_BYTES);
            }
            int length = Math.min(chunk.writableBytes(), bytes.remaining());
            chunk.writeBytes(bytes.slice(bytes.position(), length));
            bytes.position(bytes.position() + length);
            size += length;
            if (!chunk.isWritable()) {
              sendChunk();
            }
          }
        });
  }

  @Override
  public synchronized void sync() throws IOException {
    attempt(this::drain);
    contents.journal.commit();
  }

  private void attempt(StartGate.Action action) throws IOException {
    if (failure != null || closed) {
      throw failure != null ? failure : new IOException("the file is closed");
    }
    try {
      gate.pass(action);
    } catch (IOException e) {
      failure = e;
      throw e;
    }
  }

  private void drain() throws IOException {
    sendChunk();
    record();
  }

  private void sendChunk() throws IOException {
    ByteBuf bytes = chunk;
    chunk = null;
    if (bytes == null) {
      return;
    }
    try {
      if (file.kind == FileKind.SMALL && size <= Catalog.MAX_INLINE_BYTES) {
        contents.journal.applyIfLinked(
            file, new Edit.AppendInline(file.id, ByteBuffer.wrap(ByteBufUtil.getBytes(bytes))));
        return;
      }
      if (file.kind == FileKind.TABLE) {
        contents.recent.add(file.id, size - bytes.readableBytes(), bytes);
      }
      inFlight.add(contents.volumes.append(bytes, lifetime));
    } finally {
      bytes.release();
    }
    if (contents.volumes.isHolding()) {
      // The start moves only what the catalog knows of.
      record();
    }
    awaitChunks(MAX_CHUNKS_IN_FLIGHT);
  }

  private void record() throws IOException {
    awaitChunks(0);
    if (written.isEmpty()) {
      return;
    }
    contents.volumes.flush(written);
    if (contents.journal.applyIfLinked(
        file, new Edit.Append(file.id, lifetime, new Layout(written).pieces()))) {
      written.clear();
    }
  }

  private void awaitChunks(int leftInFlight) throws IOException {
    while (inFlight.size() > leftInFlight) {
      written.addAll(Futures.await(inFlight.remove()));
    }
  }

  @Override
  public synchronized void close() throws IOException {
    if (closed) {
      return;
    }
    try {
      if (failure == null) {
        attempt(this::drain);
      }
    } finally {
      closed = true;
      dropUnrecorded();
      contents.unpin(file);
    }
  }

  private void dropUnrecorded() {
    if (chunk != null) {
      chunk.release();
    }
    inFlight.forEach(future -> written.addAll(future.exceptionally(e -> List.of()).join()));
    contents.volumes.release(written);
  }
}
