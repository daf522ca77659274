package io.lazuli.tools.rados.archive;

import static io.lazuli.rados.Rados.await;
import static java.util.concurrent.CompletableFuture.completedFuture;

import io.lazuli.protocol.encoding.DecodeException;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.rados.Operation;
import io.lazuli.rados.Pool;
import io.lazuli.rados.data.Bytes;
import io.lazuli.rados.data.OperationFlag;
import io.lazuli.rados.listing.ObjectEntry;
import io.lazuli.rados.snapshot.ObjectClone;
import io.lazuli.tools.client.Absence;
import io.lazuli.tools.client.Window;
import java.io.IOException;
import java.io.InputStream;
import java.util.Optional;
import java.util.SortedMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/**
 * Stores the objects of an export in a pool. An object of up to {@link #BATCH_BYTES} replaces the
 * old one atomically, and only once all of it has been read.
 */
public final class PoolImport {
  private static final int BATCH_BYTES = 8 << 20;
  private static final int BATCH_SECTIONS = 64;
  private static final int OBJECTS_IN_FLIGHT = 16;

  /** The xattr of an object between its first and last step, by which a later import knows it. */
  private static final String INCOMPLETE = "lazuli.import.incomplete";

  /** What is done to one object, in the stock tool's words. */
  private enum Outcome {
    NEW("Write"),
    REPLACED("***Overwrite***"),
    KEPT("Skipping existing");

    private final String words;

    Outcome(String words) {
      this.words = words;
    }
  }

  private final Pool pool;
  private final boolean overwrite;
  private final boolean dryRun;
  private final Window<String> reports;

  /** {@code report} gets one line for each object, once it is stored. */
  public PoolImport(Pool pool, boolean overwrite, boolean dryRun, Consumer<String> report) {
    this.pool = pool;
    this.overwrite = overwrite;
    this.dryRun = dryRun;
    this.reports = new Window<>(OBJECTS_IN_FLIGHT, report::accept);
  }

  /** Reads an export to its end; {@code source} names it in errors. */
  public void read(InputStream stream, String source) throws IOException {
    SectionReader in = new SectionReader(stream);
    try {
      in.readStart();
      readPool(in);
    } catch (DecodeException e) {
      reports.drain();
      throw new IOException(source + ": at byte " + in.position() + ": " + e.getMessage(), e);
    }
    reports.drain();
  }

  private void readPool(SectionReader in) throws IOException {
    if (in.next() != Section.POOL_BEGIN) {
      throw new DecodeException("it is not the export of a pool");
    }
    for (Section section = in.next(); section != Section.POOL_END; section = in.next()) {
      if (section != Section.OBJECT_BEGIN) {
        throw new DecodeException("a section of the kind " + section + " stands between objects");
      }
      new Target(readName(in.contents(3))).read(in);
    }
  }

  private static ObjectEntry readName(Decoder in) {
    in.begin("object name", 4);
    String locator = readBytes(in).toUtf8();
    String name = readBytes(in).toUtf8();
    if (in.u64() != ObjectClone.HEAD) {
      throw in.malformed("it names a clone");
    }
    in.skip(Integer.BYTES + 1); // The hash, and the mark of a listing's end.
    return new ObjectEntry(readBytes(in).toUtf8(), name, locator);
  }

  private static Bytes readBytes(Decoder in) {
    return Bytes.wrap(in.bytes());
  }

  private static void addSteps(Section section, Decoder in, Operation batch) {
    switch (section) {
      case DATA -> {
        long offset = in.u64();
        long length = in.u64();
        Bytes data = readBytes(in);
        if (length != data.length()) {
          throw in.malformed("the data has another length than is stated");
        }
        batch.write(offset, data);
      }
      case XATTRS ->
          in.map(key -> readBytes(key).toUtf8(), PoolImport::readBytes)
              .forEach(
                  (name, value) -> {
                    if (name.startsWith(Section.XATTR_PREFIX)
                        && !name.equals(Section.XATTR_PREFIX)) {
                      batch.setXattr(name.substring(Section.XATTR_PREFIX.length()), value);
                    }
                  });
      case OMAP_HEADER -> {
        Bytes header = readBytes(in);
        // Ceph's erasure-coded pools refuse even an empty one.
        if (!header.isEmpty()) {
          batch.setOmapHeader(header);
        }
      }
      case OMAP -> batch.setOmap(in.map(PoolImport::readBytes, PoolImport::readBytes));
      default -> throw in.malformed("one of the kind " + section + " stands inside an object");
    }
  }

  /** One object on its way into the pool. */
  private final class Target {
    private final ObjectEntry object;
    private final Pool view;
    private final CompletableFuture<Outcome> outcome;

    Target(ObjectEntry object) {
      this.object = object;
      this.view = pool.withNamespace(object.namespace()).withLocator(object.locator());
      this.outcome =
          Absence.tolerated(view.query(object.name(), Operation::getXattrs))
              .thenCompose(this::plan);
    }

    private CompletableFuture<Outcome> plan(Optional<SortedMap<String, Bytes>> oldXattrs) {
      if (oldXattrs.isEmpty() || overwrite) {
        return completedFuture(oldXattrs.isEmpty() ? Outcome.NEW : Outcome.REPLACED);
      }
      if (!oldXattrs.get().containsKey(INCOMPLETE)) {
        return completedFuture(Outcome.KEPT);
      }
      return dryRun
          ? completedFuture(Outcome.REPLACED)
          : view.execute(object.name(), new Operation().remove().with(OperationFlag.FULL_TRY))
              .thenApply(version -> Outcome.REPLACED);
    }

    void read(SectionReader in) throws IOException {
      Operation batch =
          overwrite
              ? new Operation().remove().mayFail().create()
              : new Operation().createExclusive();
      long bytes = 0;
      long metadataBytes = 0;
      int sections = 0;
      boolean isInSteps = false;
      for (Section section = in.next(); section != Section.OBJECT_END; section = in.next()) {
        // Data may overshoot the batch, but an OSD takes little more than that of keys and values.
        boolean isFull =
            section == Section.DATA
                ? bytes >= BATCH_BYTES
                : metadataBytes + in.contentBytes() > BATCH_BYTES;
        if (sections > 0 && (isFull || sections >= BATCH_SECTIONS)) {
          await(store(batch.setXattr(INCOMPLETE, Bytes.EMPTY)));
          isInSteps = true;
          batch = new Operation().assertExists();
          bytes = 0;
          metadataBytes = 0;
          sections = 0;
        }
        addSteps(section, in.contents(1), batch);
        bytes += in.contentBytes();
        metadataBytes += section == Section.DATA ? 0 : in.contentBytes();
        sections++;
      }
      if (isInSteps) {
        batch.removeXattr(INCOMPLETE);
      }
      String path = (object.namespace().isEmpty() ? "" : object.namespace() + "/") + object.name();
      reports.add(store(batch).thenApply(done -> done.words + " " + path));
    }

    private CompletableFuture<Outcome> store(Operation batch) {
      return outcome.thenCompose(
          planned -> {
            if (dryRun || planned == Outcome.KEPT) {
              batch.discard();
              return outcome;
            }
            return view.execute(object.name(), batch.with(OperationFlag.FULL_TRY))
                .thenApply(version -> planned);
          });
    }
  }
}
