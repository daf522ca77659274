package io.lazuli.block.io;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.lazuli.block.format.Feature;
import io.lazuli.block.format.HeaderObject;
import io.lazuli.block.format.ImageHeader;
import io.lazuli.block.format.ImageVersion;
import io.lazuli.block.format.Layout;
import io.lazuli.block.format.Layout.Piece;
import io.lazuli.block.format.ObjectMapObject;
import io.lazuli.block.format.ObjectState;
import io.lazuli.block.format.ObjectStates;
import io.lazuli.block.format.Snapshot;
import io.lazuli.rados.Operation;
import io.lazuli.rados.Pool;
import io.lazuli.rados.data.Bytes;
import io.lazuli.rados.data.OperationFlag;
import io.netty.buffer.ByteBuf;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Changes the present state of an image. The object map never calls an object absent that exists:
 * it is marked before it is written, and unmarked after it is removed.
 *
 * <p>Writes to an object share its turnstile. Marking it, copying it up from the parent and
 * removing it take the turnstile alone. The futures of single steps say whether the step was
 * carried out.
 */
public final class ImageWriter {
  private static final int TURNSTILES = 1024;

  /** Each copy-up holds an object in memory. */
  private static final int COPY_UPS = 4;

  private final ImageReader reader;
  private final HeaderObject headerObject;
  private final ImageHeader header;
  private final Layout layout;
  private final Pool data;
  private final @Nullable ObjectStates states;
  private final ObjectMapObject map;
  private final List<Turnstile> turnstiles =
      Stream.generate(Turnstile::new).limit(TURNSTILES).toList();
  private final List<Turnstile> copyUps = Stream.generate(Turnstile::new).limit(COPY_UPS).toList();

  /** Keeps the reader's object map, if it has one, in step with the stored one. */
  public ImageWriter(ImageReader reader, HeaderObject headerObject) {
    this.reader = reader;
    this.headerObject = headerObject;
    this.header = reader.header();
    this.layout = header.layout();
    this.data = reader.data().withSnapContext(header.snapContext());
    this.states = reader.states();
    this.map = new ObjectMapObject(headerObject, ImageVersion.HEAD);
  }

  /** Borrows the buffer until the future completes. */
  public CompletableFuture<?> write(long offset, ByteBuf buffer) {
    List<CompletableFuture<?>> parts = new ArrayList<>(1);
    for (Piece piece : layout.pieces(offset, buffer.readableBytes())) {
      int index = buffer.readerIndex() + (int) (piece.imageOffset() - offset);
      parts.add(
          change(
              piece.object(),
              piece.length() == layout.objectBytes(),
              operation ->
                  operation.write(
                      piece.objectOffset(), buffer.retainedSlice(index, piece.length()))));
    }
    return parts.size() == 1 ? parts.get(0) : Buffers.all(parts);
  }

  /** Makes a range read as zeros, and frees what it can. */
  public CompletableFuture<?> discard(long offset, long length) {
    return Buffers.all(layout.pieces(offset, length).stream().map(this::discard).toList());
  }

  /** Cuts an object to a length as the image shrinks. Its snapshots keep what they inherited. */
  public CompletableFuture<?> trim(long object, int keptBytes) {
    if (keptBytes > 0) {
      return discard(new Piece(0, object, keptBytes, layout.objectBytes() - keptBytes));
    }
    return header.snapshots().isEmpty()
        ? remove(object)
        : flatten(object).thenCompose(done -> remove(object));
  }

  /** Gives an object its parent's data, unless it exists or that is all zeros. */
  public CompletableFuture<?> flatten(long object) {
    return inherits(object)
        ? turnstile(object).exclusive(() -> copyUp(object, false))
        : completedFuture(true);
  }

  /** Restores an object from a snapshot. The object map is the caller's to put right. */
  public CompletableFuture<?> rollback(long object, long snapshot) {
    return ignoreMissing(
        data.execute(header.dataObject(object), new Operation().rollback(snapshot)));
  }

  private CompletableFuture<?> discard(Piece piece) {
    long object = piece.object();
    boolean whole = piece.length() == layout.objectBytes();
    if (!inherits(object) && (whole || reader.isKnownAbsent(object))) {
      return whole ? remove(object) : completedFuture(true);
    }
    // Over a parent, an empty object must stay to hide the parent's data.
    UnaryOperator<Operation> step =
        piece.objectOffset() + piece.length() == layout.objectBytes()
            ? operation -> operation.create().truncate(piece.objectOffset())
            : operation -> operation.zero(piece.objectOffset(), piece.length());
    return states != null || inherits(object)
        ? change(object, whole, operation -> step.apply(operation.create()))
        : ignoreMissing(
            data.execute(header.dataObject(object), step.apply(new Operation().assertExists())));
  }

  /** Tries the step, and if the object is not ready for it, makes it ready and tries again. */
  private CompletableFuture<Boolean> change(
      long object, boolean replacesAll, UnaryOperator<Operation> step) {
    boolean needsParent = inherits(object) && !(replacesAll && header.snapshots().isEmpty());
    return turnstile(object)
        .shared(() -> attempt(object, needsParent, step))
        .thenCompose(
            done ->
                done
                    ? completedFuture(true)
                    : turnstile(object)
                        .exclusive(
                            () ->
                                needsParent
                                    ? copyUp(object, true)
                                    : mark(object, ObjectState.DIRTY))
                        .thenCompose(ready -> change(object, replacesAll, step)));
  }

  private CompletableFuture<Boolean> attempt(
      long object, boolean mustExist, UnaryOperator<Operation> step) {
    if (states != null && states.get(object) != ObjectState.DIRTY) {
      return completedFuture(false);
    }
    Operation operation = step.apply(mustExist ? new Operation().assertExists() : new Operation());
    CompletableFuture<Boolean> done =
        data.execute(header.dataObject(object), operation).thenApply(version -> true);
    return mustExist ? ImageReader.ifMissing(done, () -> completedFuture(false)) : done;
  }

  private CompletableFuture<Boolean> remove(long object) {
    if (reader.isKnownAbsent(object)) {
      return completedFuture(true);
    }
    Supplier<CompletableFuture<Boolean>> removal =
        () ->
            ignoreMissing(
                data.execute(
                    header.dataObject(object),
                    new Operation().remove().with(OperationFlag.FULL_TRY)));
    return turnstile(object)
        .exclusive(
            () ->
                mark(object, ObjectState.PENDING)
                    .thenCompose(marked -> removal.get())
                    .thenCompose(removed -> mark(object, ObjectState.ABSENT)));
  }

  /** For a write, the object exists and is marked afterwards, whatever the parent holds. */
  private CompletableFuture<Boolean> copyUp(long object, boolean forWrite) {
    Supplier<CompletableFuture<Boolean>> copy =
        () ->
            copyUps
                .get((int) (object % COPY_UPS))
                .exclusive(
                    () ->
                        readParent(object)
                            .thenCompose(content -> store(object, content, forWrite)));
    CompletableFuture<Boolean> present =
        reader.isKnownAbsent(object)
            ? copy.get()
            : ImageReader.ifMissing(
                data.stat(header.dataObject(object)).thenApply(stat -> true), copy);
    return forWrite ? present.thenCompose(done -> mark(object, ObjectState.DIRTY)) : present;
  }

  private CompletableFuture<Bytes> readParent(long object) {
    List<Piece> pieces =
        layout.piecesOfObject(object, layout.bytesBefore(object, header.head().overlap()));
    return Buffers.join(pieces.stream().map(reader::readInherited).toList())
        .thenApply(
            content -> {
              Bytes copy =
                  Bytes.copyOf(
                      content.slice(
                          content.readerIndex(), Buffers.lengthWithoutTrailingZeros(content)));
              content.release();
              return copy;
            });
  }

  /** Inherited data is written as if before every snapshot, since each of them inherited it too. */
  private CompletableFuture<Boolean> store(long object, Bytes content, boolean forWrite) {
    String name = header.dataObject(object);
    if (content.isEmpty()) {
      return forWrite
          ? mark(object, ObjectState.DIRTY)
              .thenCompose(marked -> data.execute(name, new Operation().create()))
              .thenApply(version -> true)
          : completedFuture(true);
    }
    List<CompletableFuture<?>> marks = new ArrayList<>();
    ObjectState state = ObjectState.DIRTY;
    for (Snapshot snapshot : header.snapshots()) {
      ImageVersion version = snapshot.version();
      if (header.isMapped(version) && layout.bytesBefore(object, version.overlap()) > 0) {
        marks.add(
            new ObjectMapObject(headerObject, snapshot.id()).update(object, object + 1, state));
        state = header.has(Feature.FAST_DIFF) ? ObjectState.CLEAN : ObjectState.DIRTY;
      }
    }
    marks.add(mark(object, forWrite ? ObjectState.DIRTY : state));
    return Buffers.all(marks)
        .thenCompose(
            marked ->
                reader.data().execute(name, new Operation().callWrite("rbd", "copyup", content)))
        .thenApply(version -> true);
  }

  private CompletableFuture<Boolean> mark(long object, ObjectState state) {
    ObjectStates known = states;
    if (known == null || known.get(object) == state) {
      return completedFuture(true);
    }
    return map.update(object, object + 1, state)
        .thenApply(
            version -> {
              known.set(object, state);
              return true;
            });
  }

  private boolean inherits(long object) {
    return header.head().overlap() > 0 && layout.bytesBefore(object, header.head().overlap()) > 0;
  }

  private Turnstile turnstile(long object) {
    return turnstiles.get((int) (object % TURNSTILES));
  }

  private static CompletableFuture<Boolean> ignoreMissing(CompletableFuture<Long> request) {
    return ImageReader.ifMissing(request.thenApply(version -> true), () -> completedFuture(false));
  }
}
