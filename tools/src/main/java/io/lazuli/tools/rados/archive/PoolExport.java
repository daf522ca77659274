package io.lazuli.tools.rados.archive;

import static io.lazuli.rados.Rados.await;

import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.rados.Operation;
import io.lazuli.rados.Output;
import io.lazuli.rados.Pool;
import io.lazuli.rados.data.Bytes;
import io.lazuli.rados.data.ObjectStat;
import io.lazuli.rados.data.OmapPage;
import io.lazuli.rados.error.Errno;
import io.lazuli.rados.error.RadosException;
import io.lazuli.rados.listing.ObjectEntry;
import io.lazuli.rados.snapshot.ObjectClone;
import io.lazuli.tools.client.Absence;
import io.lazuli.tools.client.Window;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Iterator;
import java.util.Optional;
import java.util.SortedMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;

/** Writes the data, xattrs and omap of every object of a pool, in all namespaces, to a stream. */
public final class PoolExport {
  private static final int BLOCK_BYTES = 4 << 20;
  private static final int OMAP_PAGE = 512;
  private static final int OBJECTS_IN_FLIGHT = 16;

  /** The last form that needs none of a Ceph OSD's own record of the object. */
  private static final int OBJECT_BEGIN_VERSION = 2;

  private static final int NO_SHARD = -1;
  private static final long NO_GENERATION = -1;

  private final Pool pool;
  private final SectionWriter file;
  private final Consumer<RadosException> onChangedObject;

  private PoolExport(Pool pool, SectionWriter file, Consumer<RadosException> onChangedObject) {
    this.pool = pool;
    this.file = file;
    this.onChangedObject = onChangedObject;
  }

  /**
   * An object that fits one request is read atomically. A larger one that changes meanwhile is left
   * out, and reported: a part would replace the whole at an import.
   */
  public static void write(Pool pool, OutputStream stream, Consumer<RadosException> onChangedObject)
      throws IOException {
    new PoolExport(pool, new SectionWriter(stream), onChangedObject).writePool();
  }

  private void writePool() throws IOException {
    file.start();
    file.mark(Section.POOL_BEGIN);
    Window<Optional<Source>> window =
        new Window<>(
            OBJECTS_IN_FLIGHT,
            found -> {
              if (found.isPresent()) {
                found.get().write();
              }
            });
    for (Iterator<ObjectEntry> rest = pool.withAllNamespaces().list().iterator();
        rest.hasNext(); ) {
      window.add(new Source(rest.next()).open());
    }
    window.drain();
    file.mark(Section.POOL_END);
  }

  private static void writeBytes(Encoder out, Bytes bytes) {
    out.buffer(bytes.asBuffer());
  }

  /** One object, and the request that reads as much of it as one can. */
  private final class Source {
    private final ObjectEntry object;
    private final Pool view;
    private final Operation opening = new Operation();
    private final Output<ObjectStat> stat = opening.stat();
    private final Output<Bytes> firstBlock = opening.read(0, BLOCK_BYTES);
    private final Output<SortedMap<String, Bytes>> xattrs = opening.getXattrs();
    private final Output<Bytes> omapHeader = opening.getOmapHeader();
    private final Output<OmapPage<SortedMap<Bytes, Bytes>>> firstPage =
        opening.listOmap(Bytes.EMPTY, Bytes.EMPTY, OMAP_PAGE);
    private long version;

    Source(ObjectEntry object) {
      this.object = object;
      this.view = pool.withNamespace(object.namespace()).withLocator(object.locator());
    }

    /** Empty if the object has gone since it was listed, or lives on only in a snapshot. */
    CompletableFuture<Optional<Source>> open() {
      return Absence.tolerated(view.execute(object.name(), opening))
          .thenApply(
              found -> {
                version = found.orElse(0L);
                return found.map(any -> this);
              });
    }

    void write() throws IOException {
      try {
        if (stat.get().size() <= BLOCK_BYTES && !firstPage.get().more()) {
          writeTo(file);
        } else {
          file.writeWhole(this::writeTo);
        }
      } catch (RadosException.GuardFailed | RadosException.NotFound e) {
        onChangedObject.accept(
            RadosException.of(
                Errno.ESTALE,
                object.name()
                    + " changed while it was read, and is left out; export a snapshot with -s"));
      }
    }

    private void writeTo(SectionWriter out) throws IOException {
      out.write(Section.OBJECT_BEGIN, OBJECT_BEGIN_VERSION, this::encodeName);
      writeData(out);
      writeXattrs(out);
      out.write(Section.OMAP_HEADER, 1, body -> writeBytes(body, omapHeader.get()));
      writeOmap(out);
      out.mark(Section.OBJECT_END);
    }

    private void encodeName(Encoder body) {
      int mark = body.begin(4, 3);
      writeBytes(body, Bytes.of(object.locator()));
      writeBytes(body, Bytes.of(object.name()));
      body.u64(ObjectClone.HEAD).u32(0).bool(false);
      writeBytes(body, Bytes.of(object.namespace()));
      body.u64(pool.id()).end(mark).u64(NO_GENERATION).u8(NO_SHARD);
    }

    private void writeData(SectionWriter out) throws IOException {
      for (long next = 0; next < stat.get().size(); next += BLOCK_BYTES) {
        long offset = next;
        Bytes block = offset == 0 ? firstBlock.get() : readMore(op -> op.read(offset, BLOCK_BYTES));
        out.write(Section.DATA, 1, body -> writeBytes(body.u64(offset).u64(block.length()), block));
      }
    }

    private void writeXattrs(SectionWriter out) throws IOException {
      out.write(
          Section.XATTRS,
          1,
          body ->
              body.map(
                  xattrs.get(),
                  (key, name) -> writeBytes(key, Bytes.of(Section.XATTR_PREFIX + name)),
                  PoolExport::writeBytes));
    }

    private void writeOmap(SectionWriter out) throws IOException {
      OmapPage<SortedMap<Bytes, Bytes>> page = firstPage.get();
      while (!page.entries().isEmpty()) {
        SortedMap<Bytes, Bytes> entries = page.entries();
        out.write(
            Section.OMAP,
            1,
            body -> body.map(entries, PoolExport::writeBytes, PoolExport::writeBytes));
        if (!page.more()) {
          return;
        }
        page = readMore(op -> op.listOmap(entries.lastKey(), Bytes.EMPTY, OMAP_PAGE));
      }
    }

    private <T> T readMore(Function<Operation, Output<T>> step) {
      return await(view.query(object.name(), op -> step.apply(op.assertVersion(version))));
    }
  }
}
