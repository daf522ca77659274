package io.lazuli.tools.rados.striper;

import static io.lazuli.rados.Rados.await;

import io.lazuli.rados.Operation;
import io.lazuli.rados.Pool;
import io.lazuli.rados.data.Bytes;
import io.lazuli.rados.data.Comparison;
import io.lazuli.rados.data.ObjectStat;
import io.lazuli.rados.data.OperationFlag;
import io.lazuli.rados.error.Errno;
import io.lazuli.rados.error.RadosException;
import io.lazuli.tools.client.Absence;
import io.lazuli.tools.client.Window;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One striped object. Its first piece has the layout and the size in xattrs. The size grows before
 * data is written and shrinks after data is removed, so no piece is ever forgotten. A piece that is
 * missing or short reads as zeros.
 */
public final class StripedObject {
  /** What the name of every first piece ends in. */
  public static final String FIRST_SUFFIX = suffix(0);

  private static final String UNIT = "striper.layout.stripe_unit";
  private static final String WIDTH = "striper.layout.stripe_count";
  private static final String PIECE = "striper.layout.object_size";
  private static final String SIZE = "striper.size";
  private static final Set<String> OWN_XATTRS =
      Set.of(UNIT, WIDTH, PIECE, SIZE, "lock." + Hold.LOCK);
  private static final long MAX_BYTES = 999_999_999_999_999_999L;
  private static final int BLOCKS_IN_FLIGHT = 8;
  private static final int REMOVALS_IN_FLIGHT = 64;

  private record Head(Layout layout, long size) {}

  private final Pool pool;
  private final String name;

  public StripedObject(Pool pool, String name) {
    this.pool = pool;
    this.name = name;
  }

  /** The object that holds the xattrs. */
  public String firstPiece() {
    return name + FIRST_SUFFIX;
  }

  public ObjectStat stat() {
    return new ObjectStat(head().size(), await(pool.stat(firstPiece())).modified());
  }

  /** The names of the xattrs that users have set. */
  public List<String> xattrNames() {
    return xattrs().keySet().stream().filter(key -> !OWN_XATTRS.contains(key)).toList();
  }

  /** Creates the object, empty, unless it exists. */
  public void create() {
    Operation creation =
        change()
            .createExclusive()
            .setXattr(UNIT, decimal(Layout.DEFAULT.unitBytes()))
            .setXattr(WIDTH, decimal(Layout.DEFAULT.width()))
            .setXattr(PIECE, decimal(Layout.DEFAULT.pieceBytes()))
            .setXattr(SIZE, decimal(0));
    try {
      await(pool.execute(firstPiece(), creation));
    } catch (RadosException.AlreadyExists e) {
      head();
    }
  }

  /** Writes all of a stream, starting at an offset. */
  public void write(long offset, InputStream source, int blockBytes) throws IOException {
    try (Hold hold = Hold.shared(pool, firstPiece())) {
      Layout layout = head().layout();
      Window<Long> window = new Window<>(BLOCKS_IN_FLIGHT, version -> {});
      long position = offset;
      for (byte[] block = source.readNBytes(blockBytes);
          block.length > 0;
          block = source.readNBytes(blockBytes)) {
        hold.keep();
        growTo(position + block.length);
        for (int done = 0; done < block.length; ) {
          Layout.Run run = layout.runAt(position + done, block.length - done);
          ByteBuf part = Unpooled.wrappedBuffer(block, done, run.length());
          window.add(pool.execute(piece(run.piece()), change().write(run.offset(), part)));
          done += run.length();
        }
        position += block.length;
      }
      window.drain();
    }
  }

  /** Copies everything from an offset on to a stream. */
  public void read(long offset, OutputStream target, int blockBytes) throws IOException {
    try (Hold hold = holdIfAllowed()) {
      Head head = head();
      Window<byte[]> window = new Window<>(BLOCKS_IN_FLIGHT, target::write);
      for (long position = offset; position < head.size(); ) {
        if (hold != null) {
          hold.keep();
        }
        Layout.Run run =
            head.layout().runAt(position, Math.min(blockBytes, head.size() - position));
        window.add(
            Absence.tolerated(pool.read(piece(run.piece()), run.offset(), run.length()))
                .thenApply(
                    data -> Arrays.copyOf(data.orElse(Bytes.EMPTY).toArray(), run.length())));
        position += run.length();
      }
      window.drain();
    }
  }

  /** Cuts the object, or extends it with zeros. */
  public void truncate(long size) throws IOException {
    requireRoom(size);
    try (Hold hold = Hold.exclusive(pool, firstPiece())) {
      cut(head(), size, hold, OperationFlag.FULL_TRY);
      await(pool.execute(firstPiece(), change().assertExists().setXattr(SIZE, decimal(size))));
    }
  }

  /** Removes all pieces, the first one last. {@code whenFull} says what to do in a full pool. */
  public void remove(OperationFlag whenFull) throws IOException {
    try (Hold hold = Hold.exclusive(pool, firstPiece())) {
      cut(head(), 0, hold, whenFull);
      await(pool.execute(firstPiece(), new Operation().remove().with(whenFull)));
    }
  }

  private void cut(Head head, long size, Hold hold, OperationFlag whenFull) throws IOException {
    Layout layout = head.layout();
    Window<Optional<Long>> window = new Window<>(REMOVALS_IN_FLIGHT, version -> {});
    for (long piece = layout.piecesOf(head.size()) - 1; piece >= 0; piece--) {
      long kept = layout.bytesIn(piece, size);
      if (kept < layout.bytesIn(piece, head.size())) {
        hold.keep();
        Operation cut =
            kept == 0 && piece > 0
                ? new Operation().remove()
                : new Operation().assertExists().truncate(kept);
        window.add(Absence.tolerated(pool.execute(piece(piece), cut.with(whenFull))));
      }
    }
    window.drain();
  }

  private void growTo(long size) {
    requireRoom(size);
    Operation growth =
        change().assertXattr(SIZE, Comparison.GREATER, size).setXattr(SIZE, decimal(size));
    try {
      await(pool.execute(firstPiece(), growth));
    } catch (RadosException.GuardFailed e) {
      // It is large enough already.
    }
  }

  /** Taking the lock is a write, which a snapshot or a key for reading does not allow. */
  private @Nullable Hold holdIfAllowed() {
    try {
      return Hold.shared(pool, firstPiece());
    } catch (RadosException e) {
      if (e.errno() == Errno.EROFS || e instanceof RadosException.AccessDenied) {
        return null;
      }
      throw e;
    }
  }

  private Head head() {
    Map<String, Bytes> xattrs = xattrs();
    Layout layout = new Layout(number(xattrs, UNIT), number(xattrs, WIDTH), number(xattrs, PIECE));
    long size = number(xattrs, SIZE);
    if (!layout.isValid() || size < 0) {
      throw RadosException.of(Errno.EINVAL, firstPiece() + " lacks the layout of a striped object");
    }
    return new Head(layout, size);
  }

  private Map<String, Bytes> xattrs() {
    return await(pool.query(firstPiece(), Operation::getXattrs));
  }

  private void requireRoom(long size) {
    if (size < 0 || size > MAX_BYTES) {
      throw RadosException.of(Errno.EFBIG, name + ": a striped object holds less than 10^18 bytes");
    }
  }

  private String piece(long number) {
    return name + suffix(number);
  }

  private static String suffix(long piece) {
    String digits = Long.toHexString(piece);
    return "." + "0".repeat(16 - digits.length()) + digits;
  }

  /** Negative if the xattr is missing or no number. */
  private static long number(Map<String, Bytes> xattrs, String key) {
    String text = xattrs.getOrDefault(key, Bytes.EMPTY).toUtf8();
    return text.matches("[0-9]{1,18}") ? Long.parseLong(text) : -1;
  }

  private static Bytes decimal(long value) {
    return Bytes.of(Long.toString(value));
  }

  private static Operation change() {
    return new Operation().with(OperationFlag.FULL_TRY);
  }
}
