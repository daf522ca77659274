package io.lazuli.device;

import static io.lazuli.device.Blocks.BLOCK_BYTES;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;

/**
 * A disk in memory with a volatile cache. It outlives the {@link BlockDevice}s opened on it, as a
 * real disk outlives processes. At a power cut each unflushed block keeps its old contents, takes
 * any of the versions written since, or is torn between them by sectors. Submitted batches complete
 * on another thread, out of order. Untouched space costs no memory.
 */
public final class MemoryDisk {
  private static final int SECTOR_BYTES = 512;
  private static final byte[] ZEROS = new byte[BLOCK_BYTES];
  private static final byte[] DISCARDED = new byte[BLOCK_BYTES];
  private static final ExecutorService COMPLETER = Futures.serialExecutor("memory-disk");

  static {
    Arrays.fill(DISCARDED, (byte) 0xdc);
  }

  private final Random random;
  // Block contents are never changed in place, so copies of the disk can share them.
  private final Map<Long, byte[]> durable = new HashMap<>();
  private final Map<Long, List<byte[]>> cached = new HashMap<>();
  private long sizeBytes;
  private boolean rotational;
  private Handle current;
  private long writesUntilCut = -1;
  private long writesUntilFailure = -1;
  private boolean failNextFlush;
  private long writes;
  private long flushes;
  private long bytesWritten;
  private long bytesRead;
  private long bytesDiscarded;

  public MemoryDisk(long sizeBytes, long seed) {
    this.sizeBytes = sizeBytes;
    this.random = new Random(seed);
  }

  /** Opens the disk. A device that is still open dies as if its process had been killed. */
  public synchronized BlockDevice open() {
    kill();
    current = new Handle(new DeviceInfo("memory", sizeBytes, rotational, true));
    return current;
  }

  /** Makes the open device fail everything from now on, but keeps the cache, as SIGKILL does. */
  public synchronized void kill() {
    current = null;
  }

  /** Cuts the power now and cancels a planned cut. The open device fails everything from now on. */
  public synchronized void cutPower() {
    kill();
    writesUntilCut = -1;
    settleCache();
  }

  /** Lets {@code count} writes through and cuts the power during the next write. */
  public synchronized void cutPowerAfterWrites(long count) {
    writesUntilCut = count;
  }

  /** Lets {@code count} writes through and fails the next one after storing only a part of it. */
  public synchronized void failWriteAfter(long count) {
    writesUntilFailure = count;
  }

  /** Makes the next flush fail and lose cached writes. */
  public synchronized void failNextFlush() {
    failNextFlush = true;
  }

  /** Whether a device is open and has been neither killed nor cut off. */
  public synchronized boolean isRunning() {
    return current != null;
  }

  /** Takes effect at the next {@link #open}. */
  public synchronized void resize(long newSizeBytes) {
    sizeBytes = newSizeBytes;
  }

  /** Takes effect at the next {@link #open}. */
  public synchronized MemoryDisk rotational() {
    rotational = true;
    return this;
  }

  /** Returns another disk with what is durable on this one. Cheap: use it instead of formatting. */
  public synchronized MemoryDisk copy(long seed) {
    MemoryDisk copy = new MemoryDisk(sizeBytes, seed);
    copy.durable.putAll(durable);
    copy.rotational = rotational;
    return copy;
  }

  public synchronized void flipBit(long offset) {
    overwrite(offset, new byte[] {(byte) (peek(offset, 1)[0] ^ 1)});
  }

  /** Changes bytes behind the back of the open device. */
  public synchronized void overwrite(long offset, byte[] bytes) {
    for (int done = 0; done < bytes.length; ) {
      long block = (offset + done) / BLOCK_BYTES;
      int within = (int) ((offset + done) % BLOCK_BYTES);
      int length = Math.min(BLOCK_BYTES - within, bytes.length - done);
      byte[] changed = visible(block).clone();
      System.arraycopy(bytes, done, changed, within, length);
      cached.remove(block);
      durable.put(block, changed);
      done += length;
    }
  }

  public synchronized byte[] peek(long offset, int length) {
    byte[] bytes = new byte[length];
    for (int i = 0; i < length; i++) {
      bytes[i] = visible((offset + i) / BLOCK_BYTES)[(int) ((offset + i) % BLOCK_BYTES)];
    }
    return bytes;
  }

  public synchronized long writes() {
    return writes;
  }

  public synchronized long flushes() {
    return flushes;
  }

  public synchronized long bytesWritten() {
    return bytesWritten;
  }

  public synchronized long bytesRead() {
    return bytesRead;
  }

  public synchronized long bytesDiscarded() {
    return bytesDiscarded;
  }

  private byte[] visible(long block) {
    List<byte[]> versions = cached.get(block);
    return versions == null
        ? durable.getOrDefault(block, ZEROS)
        : versions.get(versions.size() - 1);
  }

  private void cache(long block, byte[] contents) {
    cached.computeIfAbsent(block, key -> new ArrayList<>(1)).add(contents);
  }

  private void settleCache() {
    double survival = new double[] {0, 0.5, 0.5, 0.9, 1}[random.nextInt(5)];
    for (Map.Entry<Long, List<byte[]>> entry : new TreeMap<>(cached).entrySet()) {
      if (random.nextDouble() < survival) {
        List<byte[]> versions = entry.getValue();
        byte[] survivor = versions.get(random.nextInt(versions.size()));
        boolean torn = survival < 1 && random.nextInt(4) == 0;
        durable.put(
            entry.getKey(),
            torn ? tear(durable.getOrDefault(entry.getKey(), ZEROS), survivor) : survivor);
      }
    }
    cached.clear();
  }

  private byte[] tear(byte[] before, byte[] after) {
    byte[] torn = before.clone();
    for (int sector = 0; sector < BLOCK_BYTES; sector += SECTOR_BYTES) {
      if (random.nextBoolean()) {
        System.arraycopy(after, sector, torn, sector, SECTOR_BYTES);
      }
    }
    return torn;
  }

  private record Submission(IoBatch batch, CompletableFuture<Void> future) {}

  private final class Handle implements BlockDevice {
    private final DeviceInfo info;
    private final List<Submission> submitted = new ArrayList<>();
    private boolean flushFailed;

    Handle(DeviceInfo info) {
      this.info = info;
    }

    @Override
    public DeviceInfo info() {
      return info;
    }

    @Override
    public CompletableFuture<Void> submit(IoBatch batch) {
      if (batch.isEmpty()) {
        return CompletableFuture.completedFuture(null);
      }
      Submission submission = new Submission(batch, new CompletableFuture<>());
      synchronized (MemoryDisk.this) {
        submitted.add(submission);
      }
      COMPLETER.execute(this::completeOne);
      return submission.future;
    }

    private void completeOne() {
      Submission next;
      synchronized (MemoryDisk.this) {
        next = submitted.remove(random.nextInt(submitted.size()));
      }
      try {
        run(next.batch);
        next.future.complete(null);
      } catch (IOException | RuntimeException e) {
        next.future.completeExceptionally(e);
      }
    }

    @Override
    public void run(IoBatch batch) throws IOException {
      synchronized (MemoryDisk.this) {
        try {
          List<IoBatch.Request> requests = new ArrayList<>(batch.requests());
          Collections.shuffle(requests, random);
          for (IoBatch.Request request : requests) {
            requireAlive(request.isWrite());
            if (request.end() > info.sizeBytes()) {
              throw new IOException(
                  "memory: a request ends at " + request.end() + ", beyond the disk");
            }
            if (request.isWrite()) {
              store(request);
            } else {
              load(request);
            }
          }
        } finally {
          batch.release();
        }
      }
    }

    private void load(IoBatch.Request request) {
      for (int done = 0; done < request.length(); done += BLOCK_BYTES) {
        request.buffer().setBytes(done, visible((request.offset() + done) / BLOCK_BYTES));
      }
      bytesRead += request.length();
    }

    private void store(IoBatch.Request request) throws IOException {
      boolean fails = writesUntilFailure >= 0 && writesUntilFailure-- == 0;
      int length =
          fails ? random.nextInt(request.length() / BLOCK_BYTES) * BLOCK_BYTES : request.length();
      for (int done = 0; done < length; done += BLOCK_BYTES) {
        byte[] block = new byte[BLOCK_BYTES];
        request.buffer().getBytes(done, block);
        cache((request.offset() + done) / BLOCK_BYTES, block);
      }
      writes++;
      bytesWritten += length;
      if (writesUntilCut >= 0 && writesUntilCut-- == 0) {
        cutPower();
      }
      requireAlive(true);
      if (fails) {
        throw new IOException("memory: write failed: Input/output error");
      }
    }

    @Override
    public void flush() throws IOException {
      synchronized (MemoryDisk.this) {
        requireAlive(true);
        if (failNextFlush) {
          failNextFlush = false;
          flushFailed = true;
          settleCache();
          throw new IOException("memory: flush failed: Input/output error");
        }
        flushes++;
        cached.forEach((block, versions) -> durable.put(block, versions.get(versions.size() - 1)));
        cached.clear();
      }
    }

    @Override
    public void discard(Extent extent) throws IOException {
      synchronized (MemoryDisk.this) {
        requireAlive(true);
        for (long block = extent.offset() / BLOCK_BYTES;
            block < extent.end() / BLOCK_BYTES;
            block++) {
          if (durable.containsKey(block) || cached.containsKey(block)) {
            cache(block, DISCARDED);
          }
        }
        bytesDiscarded += extent.length();
      }
    }

    private void requireAlive(boolean toWrite) throws IOException {
      if (current != this) {
        throw new IOException("memory: the device is closed or has lost power");
      }
      if (toWrite && flushFailed) {
        throw new IOException("memory takes no more writes after a failed flush");
      }
    }

    @Override
    public void close() {
      synchronized (MemoryDisk.this) {
        if (current == this) {
          kill();
        }
      }
    }
  }
}
