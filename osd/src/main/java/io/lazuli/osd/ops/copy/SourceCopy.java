package io.lazuli.osd.ops.copy;

import static io.lazuli.protocol.encoding.Errno.EIO;
import static io.lazuli.protocol.encoding.Errno.ENOMEM;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.SparseData.Range;
import io.lazuli.osd.object.Change;
import io.lazuli.osd.object.Limits;
import io.lazuli.osd.object.Refusal;
import io.lazuli.osd.ops.draft.ObjectDraft;
import io.lazuli.osd.task.OpsHost;
import io.lazuli.osd.task.Outcome;
import io.lazuli.osd.task.RemoteReader;
import io.lazuli.protocol.encoding.DecodeException;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.op.OpArguments;
import io.lazuli.protocol.op.OpCode;
import io.lazuli.protocol.op.OsdOp;
import io.lazuli.protocol.op.OsdOpReply;
import io.netty.buffer.Unpooled;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One version of an object, read into memory piece by piece and then written over another. Holes
 * stay holes. If the source changes meanwhile, the copy fails as a version assertion does.
 */
public final class SourceCopy implements Outcome.Fetch, AutoCloseable {
  private static final int PIECE_BYTES = 8 << 20;

  private static final Duration BEFORE_ASKING_AGAIN = Duration.ofMillis(50);

  private final OpsHost host;
  private final SourceLink link;
  private final CopyBudget budget;
  private final List<Change.Write> data = new ArrayList<>();
  private final NavigableMap<Bytes, Bytes> omap = new TreeMap<>();
  private Map<Bytes, Bytes> xattrs = Map.of();
  private Bytes omapHeader = Bytes.EMPTY;
  private Instant mtime = Instant.EPOCH;
  private long version;
  private long size;
  private long reservedBytes;
  private int result;
  private @Nullable Runnable onReady;
  private boolean ready;

  public SourceCopy(OpsHost host, RemoteReader reader, CopyBudget budget, CopySource source) {
    this.host = host;
    this.link = new SourceLink(host, reader, source);
    this.budget = budget;
    version = source.version();
  }

  @Override
  public void start(Runnable whenReady) {
    onReady = whenReady;
    read(this::receiveStat, OsdOp.of(OpCode.STAT));
  }

  public boolean isReady() {
    return ready;
  }

  public Instant mtime() {
    return mtime;
  }

  /** Replaces the target with what was read, or returns why the source could not be. */
  public int writeTo(ObjectDraft target) {
    if (result == 0) {
      target.reset();
      data.forEach(piece -> target.write(piece.offset(), piece.data()));
      if (target.size() < size) {
        target.truncate(size);
      }
      xattrs.forEach(target::setXattr);
      omap.forEach(target::omapSet);
      if (!omapHeader.isEmpty()) {
        target.omapSetHeader(omapHeader);
      }
    }
    return result;
  }

  @Override
  public void close() {
    onReady = null;
    link.cancel();
    data.forEach(piece -> piece.data().release());
    data.clear();
    budget.release(reservedBytes);
    reservedBytes = 0;
  }

  private void receiveStat(List<Decoder> outputs) {
    size = outputs.get(0).u64();
    mtime = outputs.get(0).time();
    ObjectDraft.checkRange(0, size);
    awaitMemory();
  }

  private void awaitMemory() {
    if (onReady == null) {
      return;
    }
    if (budget.tryReserve(size)) {
      reservedBytes = size;
      read(
          this::receiveAttributes,
          OsdOp.of(OpCode.GET_XATTRS),
          OsdOp.of(OpCode.OMAP_GET_HEADER),
          omapPageAfter(Bytes.EMPTY),
          omapEmptyKey());
    } else {
      host.schedule(BEFORE_ASKING_AGAIN, this::awaitMemory);
    }
  }

  private void receiveAttributes(List<Decoder> outputs) {
    xattrs = entries(outputs.get(0));
    reserve(outputs.get(1).remaining());
    omapHeader = Bytes.wrap(outputs.get(1).raw(outputs.get(1).remaining()));
    omap.putAll(entries(outputs.get(3)));
    receiveOmapPage(outputs.get(2));
  }

  private void receiveOmapPage(Decoder page) {
    omap.putAll(entries(page));
    if (page.bool()) {
      read(outputs -> receiveOmapPage(outputs.get(0)), omapPageAfter(omap.lastKey()));
    } else {
      readData(0);
    }
  }

  private void readData(long offset) {
    if (offset >= size) {
      finish(0);
      return;
    }
    read(
        outputs -> {
          Decoder in = outputs.get(0);
          List<Range> extents = in.list(extent -> new Range(extent.u64(), extent.u64()));
          Decoder bytes = new Decoder(in.buffer(), "sparse read");
          extents.forEach(
              extent ->
                  data.add(
                      new Change.Write(
                          extent.offset(), bytes.slice((int) extent.length()).retain())));
          readData(offset + PIECE_BYTES);
        },
        OsdOp.of(OpCode.SPARSE_READ, OpArguments.extent(offset, PIECE_BYTES)));
  }

  private void read(Consumer<List<Decoder>> onOutputs, OsdOp... steps) {
    List<OsdOp> guarded = new ArrayList<>(List.of(steps));
    if (version != 0) {
      guarded.add(OsdOp.of(OpCode.ASSERT_VERSION, OpArguments.assertVersion(version)));
    }
    link.read(guarded, reply -> receive(reply, onOutputs));
  }

  private void receive(OsdOpReply reply, Consumer<List<Decoder>> onOutputs) {
    if (reply.result() < 0) {
      finish(reply.result());
      return;
    }
    version = reply.objectVersion();
    try {
      onOutputs.accept(
          reply.results().stream()
              .map(step -> new Decoder(step.output().duplicate(), "copy source"))
              .toList());
    } catch (Refusal e) {
      finish(e.result());
    } catch (DecodeException e) {
      finish(EIO.result());
    }
  }

  private void finish(int outcome) {
    result = outcome;
    ready = true;
    if (onReady != null) {
      onReady.run();
    }
  }

  private Map<Bytes, Bytes> entries(Decoder in) {
    reserve(in.remaining());
    Map<Bytes, Bytes> entries =
        in.map(key -> Bytes.wrap(key.bytes()), value -> Bytes.wrap(value.bytes()));
    reserve((long) entries.size() * Limits.ENTRY_OVERHEAD_BYTES);
    return entries;
  }

  /** Waiting here, with memory in hand, could leave copies waiting for each other for ever. */
  private void reserve(long heapBytes) {
    long bytes = heapBytes * Limits.HEAP_WEIGHT;
    Refusal.unless(budget.tryReserve(bytes), ENOMEM);
    reservedBytes += bytes;
  }

  private static OsdOp omapPageAfter(Bytes key) {
    return step(
        OpCode.OMAP_GET_VALUES,
        out -> out.bytes(key.array()).u64(Limits.OMAP_PAGE_ENTRIES).string(""));
  }

  /** Pages start after a key, so the empty key is on none of them. */
  private static OsdOp omapEmptyKey() {
    return step(OpCode.OMAP_GET_VALUES_BY_KEYS, out -> out.list(List.of(""), Encoder::string));
  }

  private static OsdOp step(OpCode code, Consumer<Encoder> input) {
    return OsdOp.of(code, OpArguments.NONE, Unpooled.wrappedBuffer(Encoder.toBytes(input)));
  }
}
