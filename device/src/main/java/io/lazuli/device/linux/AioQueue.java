package io.lazuli.device.linux;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One kernel I/O context. Any thread may submit; one thread at a time reaps. */
final class AioQueue {
  static final int DEPTH = 128;

  private static final int IOCB_BYTES = 64;
  private static final int IOCB_OPCODE = 16;
  private static final int IOCB_FD = 20;
  private static final int IOCB_BUFFER = 24;
  private static final int IOCB_COUNT = 32;
  private static final int IOCB_OFFSET = 40;
  private static final int EVENT_BYTES = 32;
  private static final int EVENT_RESULT = 16;
  private static final short PREAD = 0;
  private static final short PWRITE = 1;
  private static final short PREADV = 7;
  private static final short PWRITEV = 8;

  // The parts of the native memory, after the control blocks.
  private static final int EVENTS = DEPTH * IOCB_BYTES;
  private static final int TIMEOUT = EVENTS + DEPTH * EVENT_BYTES;
  private static final int CONTEXT = TIMEOUT + 2 * Long.BYTES;
  private static final int POINTERS = CONTEXT + Long.BYTES;

  /** Each slot heads its own pointer array, so that submitters share no memory. */
  private static final int SUBMIT_GROUP = 32;

  private static final int POINTERS_BYTES = SUBMIT_GROUP * Long.BYTES;

  private record Slot(int index, PendingBatch batch, Transfer transfer) {}

  private final AioCalls calls;
  private final ByteBuffer memory =
      ByteBuffer.allocateDirect(POINTERS + DEPTH * POINTERS_BYTES).order(ByteOrder.nativeOrder());
  private final long base = Transfer.addressOf(memory);
  private final long context;
  private final @Nullable Slot[] slots = new Slot[DEPTH];
  private final BitSet busy = new BitSet(DEPTH);

  AioQueue(AioCalls calls, Descriptor file) throws IOException {
    this.calls = calls;
    int result = calls.setup(DEPTH, base + CONTEXT);
    if (result < 0) {
      throw file.failure(
          "cannot set up asynchronous I/O (is sysctl fs.aio-max-nr too low?)", -result);
    }
    context = memory.getLong(CONTEXT);
    memory.putLong(TIMEOUT, 1);
  }

  /** What the kernel has no room for is done on the calling thread, which slows the submitter. */
  void submit(PendingBatch batch) {
    List<Slot> group = new ArrayList<>();
    for (Transfer transfer : batch.transfers) {
      Slot slot = occupy(batch, transfer);
      if (slot == null) {
        submitGroup(group);
        batch.performHere(transfer);
      } else if (group.add(slot) && group.size() == SUBMIT_GROUP) {
        submitGroup(group);
      }
    }
    submitGroup(group);
  }

  private void submitGroup(List<Slot> group) {
    if (group.isEmpty()) {
      return;
    }
    // The last slot cannot complete, and so be reused, before the kernel has read every pointer.
    int pointers = POINTERS + group.get(group.size() - 1).index * POINTERS_BYTES;
    for (int i = 0; i < group.size(); i++) {
      memory.putLong(pointers + i * Long.BYTES, base + describe(group.get(i)));
    }
    int accepted = Math.max(0, calls.submit(context, group.size(), base + pointers));
    for (Slot refused : group.subList(accepted, group.size())) {
      vacate(refused.index);
      refused.batch.performHere(refused.transfer);
    }
    group.clear();
  }

  private int describe(Slot slot) {
    Transfer transfer = slot.transfer;
    short write = transfer.isVectored() ? PWRITEV : PWRITE;
    short read = transfer.isVectored() ? PREADV : PREAD;
    int iocb = slot.index * IOCB_BYTES;
    memory
        .putLong(iocb, slot.index)
        .putShort(iocb + IOCB_OPCODE, transfer.isWrite ? write : read)
        .putInt(iocb + IOCB_FD, transfer.file.fd)
        .putLong(iocb + IOCB_BUFFER, transfer.address())
        .putLong(iocb + IOCB_COUNT, transfer.count())
        .putLong(iocb + IOCB_OFFSET, transfer.offset);
    return iocb;
  }

  /** Ends the transfers that have completed, after waiting up to a second for {@code atLeast}. */
  void reap(int atLeast) {
    int count = calls.getEvents(context, atLeast, DEPTH, base + EVENTS, base + TIMEOUT);
    if (count < 0 && count != -Libc.EINTR) {
      throw new IllegalStateException("io_getevents: " + Libc.strerror(-count));
    }
    for (int i = 0; i < count; i++) {
      int event = EVENTS + i * EVENT_BYTES;
      Slot slot = vacate((int) memory.getLong(event));
      slot.batch.end(slot.transfer, memory.getLong(event + EVENT_RESULT));
    }
  }

  synchronized int inFlight() {
    return busy.cardinality();
  }

  private synchronized @Nullable Slot occupy(PendingBatch batch, Transfer transfer) {
    int index = busy.nextClearBit(0);
    if (index == DEPTH) {
      return null;
    }
    busy.set(index);
    slots[index] = new Slot(index, batch, transfer);
    return slots[index];
  }

  private synchronized Slot vacate(int index) {
    Slot slot = requireNonNull(slots[index]);
    slots[index] = null;
    busy.clear(index);
    return slot;
  }

  void destroy() {
    calls.destroy(context);
  }
}
