package io.lazuli.tools.store;

import static java.nio.file.StandardOpenOption.CREATE_NEW;

import com.fasterxml.jackson.core.JsonGenerator;
import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.CollectionId;
import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.ObjectStat;
import io.lazuli.bluestore.ObjectStore;
import io.lazuli.bluestore.SparseData.Range;
import io.lazuli.bluestore.StoreException;
import io.lazuli.device.Blocks;
import io.netty.buffer.ByteBuf;
import java.io.Closeable;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.NavigableMap;
import java.util.concurrent.CompletionException;

/** A folder of exported objects. Files are numbered, since an object's name is no safe path. */
final class Export implements Closeable {
  private static final int CHUNK_BYTES = 4 << 20;
  private static final String INDEX = "objects.jsonl";

  private final ObjectStore store;
  private final Path folder;
  private final JsonGenerator index;
  private long count;

  Export(ObjectStore store, Path folder) throws IOException {
    this.store = store;
    this.folder = Files.createDirectory(folder);
    index = ObjectJson.linesTo(Files.newOutputStream(folder.resolve(INDEX), CREATE_NEW));
  }

  long count() {
    return count;
  }

  /** Exports what can be read of an object, and then throws if that was not all. */
  void add(CollectionId collection, ObjectId object) throws IOException {
    ObjectStat stat = ObjectJson.stat(store, object);
    List<Range> ranges = store.dataRanges(object, 0, stat.size());
    String file = String.format(Locale.ROOT, "%08d.data", count++);
    List<Range> lost = new ArrayList<>();
    try (RandomAccessFile data = new RandomAccessFile(folder.resolve(file).toFile(), "rw")) {
      data.setLength(stat.size());
      for (Range range : ranges) {
        copy(object, range, CHUNK_BYTES, data.getChannel(), lost);
      }
      data.getChannel().force(true);
    }
    ObjectJson.start(index, collection, object, stat);
    try {
      describe(object, stat, file, lost);
    } finally {
      ObjectJson.end(index);
    }
    if (!lost.isEmpty()) {
      throw new StoreException(
          StoreException.Reason.DAMAGED,
          object + " is damaged: " + file + " has zeros for the ranges listed as lost");
    }
  }

  /** Copies in chunks, and a chunk that fails block by block, to save all that is intact. */
  private void copy(ObjectId object, Range range, int step, FileChannel file, List<Range> lost)
      throws IOException {
    for (long at = range.offset(); at < range.end(); ) {
      Range part = new Range(at, Math.min(range.end(), (at / step + 1) * step) - at);
      try {
        write(store.readUncached(object, at, part.length()).join(), file, at);
      } catch (CompletionException damaged) {
        if (step == Blocks.BLOCK_BYTES) {
          lost.add(part);
        } else {
          copy(object, part, Blocks.BLOCK_BYTES, file, lost);
        }
      }
      at = part.end();
    }
  }

  private static void write(ByteBuf data, FileChannel file, long offset) throws IOException {
    try {
      for (long at = offset; data.isReadable(); ) {
        at += data.readBytes(file, at, data.readableBytes());
      }
    } finally {
      data.release();
    }
  }

  private void describe(ObjectId object, ObjectStat stat, String file, List<Range> lost)
      throws IOException {
    index.writeStringField("file", file);
    index.writeArrayFieldStart("lost");
    for (Range range : lost) {
      index.writeArray(new long[] {range.offset(), range.length()}, 0, 2);
    }
    index.writeEndArray();
    index.writeArrayFieldStart("attributes");
    ObjectJson.entries(index, stat.attributes());
    index.writeEndArray();
    index.writeBinaryField("omap_header_base64", store.omapHeader(object).array());
    index.writeArrayFieldStart("omap");
    try {
      for (NavigableMap<Bytes, Bytes> page = omapFrom(object, Bytes.EMPTY);
          !page.isEmpty();
          page = omapFrom(object, page.lastKey().successor())) {
        ObjectJson.entries(index, page);
      }
    } finally {
      index.writeEndArray();
    }
  }

  private NavigableMap<Bytes, Bytes> omapFrom(ObjectId object, Bytes from) {
    return store.omapRange(object, from, null, 10_000, CHUNK_BYTES);
  }

  /** Makes it all durable, since the device may be wiped next. */
  @Override
  public void close() throws IOException {
    index.close();
    for (Path path : List.of(folder.resolve(INDEX), folder, folder.resolve(".."))) {
      try (FileChannel written = FileChannel.open(path)) {
        written.force(true);
      }
    }
  }
}
