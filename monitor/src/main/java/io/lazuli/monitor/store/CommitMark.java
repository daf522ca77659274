package io.lazuli.monitor.store;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * How far a monitor has acted on its log, kept outside the log. From the log alone, an entry that
 * rotted after it was acknowledged cannot be told from one that a power cut tore before. Used on
 * one thread at a time.
 */
public final class CommitMark {
  private static final int VERSION = 1;
  private static final long NONE = -1;

  private final Path file;
  private long index = NONE;

  public CommitMark(MonitorStore store) throws IOException {
    file = store.commitMarkFile();
    if (Files.exists(file)) {
      index =
          SealedFile.read(
              file, in -> in.versioned("commit mark", VERSION, (body, version) -> body.u64()));
    }
  }

  /** The log must have every entry up to this one. */
  public long index() {
    return index;
  }

  /** Call it with a committed entry, before anybody can see its effect. */
  public void advanceTo(long committed) throws IOException {
    if (committed > index) {
      SealedFile.write(file, out -> out.versioned(VERSION, VERSION, body -> body.u64(committed)));
      index = committed;
    }
  }
}
