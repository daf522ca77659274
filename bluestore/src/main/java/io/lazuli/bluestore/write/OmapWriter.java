package io.lazuli.bluestore.write;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.StoreException;
import io.lazuli.bluestore.StoreException.Reason;
import io.lazuli.bluestore.kv.Batch;
import io.lazuli.bluestore.kv.QueuedView;
import io.lazuli.bluestore.metadata.OmapKeys;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Changes the omaps of a transaction's objects. */
final class OmapWriter {
  /**
   * Up to this many keys are deleted one by one. A range tombstone is cheap to write, but every
   * read of the column pays for it until it is compacted away.
   */
  private static final int MAX_SINGLE_DELETIONS = 1024;

  /** A clone copies the omap within one batch, on the heap. Every replica must agree on this. */
  private static final long MAX_COPIED_BYTES = 32 << 20;

  private final QueuedView view;
  private final Batch batch;
  private long copiedBytes;

  OmapWriter(QueuedView view, Batch batch) {
    this.view = view;
    this.batch = batch;
  }

  void set(Draft draft, Bytes name, Bytes value) {
    put(draft, draft.onode.omapKeys().entry(name), value);
  }

  void setHeader(Draft draft, Bytes header) {
    put(draft, draft.onode.omapKeys().header(), header);
  }

  void remove(Draft draft, Bytes name) {
    if (draft.onode.hasOmap) {
      OmapKeys keys = draft.onode.omapKeys();
      batch.delete(keys.column(), keys.entry(name));
    }
  }

  void removeRange(Draft draft, Bytes from, @Nullable Bytes to) {
    if (draft.onode.hasOmap) {
      OmapKeys keys = draft.onode.omapKeys();
      delete(keys, keys.entry(from), keys.end(to));
    }
  }

  void clear(Draft draft) {
    if (draft.onode.hasOmap) {
      OmapKeys keys = draft.onode.omapKeys();
      delete(keys, keys.header(), keys.end(null));
      draft.onode.hasOmap = false;
      draft.changed = true;
    }
  }

  void copy(Draft source, Draft target) {
    if (source.onode.hasOmap) {
      OmapKeys keys = source.onode.omapKeys();
      view.scan(
          keys.column(),
          keys.header(),
          keys.end(null),
          batch,
          (key, value) -> {
            copiedBytes += Batch.heapBytes(key, value);
            if (copiedBytes > MAX_COPIED_BYTES) {
              throw new StoreException(
                  Reason.TOO_LARGE,
                  source.id
                      + " cannot be cloned: its omap takes more than "
                      + (MAX_COPIED_BYTES >> 20)
                      + " MiB");
            }
            put(target, target.onode.omapKeys().copyOf(key), value);
            return true;
          });
    }
  }

  private void put(Draft draft, Bytes key, Bytes value) {
    draft.changed |= !draft.onode.hasOmap;
    draft.onode.hasOmap = true;
    batch.put(draft.onode.omapKeys().column(), key, value);
  }

  private void delete(OmapKeys keys, Bytes from, Bytes to) {
    List<Bytes> doomed = new ArrayList<>();
    view.scan(
        keys.column(),
        from,
        to,
        batch,
        (key, value) -> doomed.add(key) && doomed.size() <= MAX_SINGLE_DELETIONS);
    if (doomed.size() > MAX_SINGLE_DELETIONS) {
      batch.deleteRange(keys.column(), from, to);
    } else {
      doomed.forEach(key -> batch.delete(keys.column(), key));
    }
  }
}
