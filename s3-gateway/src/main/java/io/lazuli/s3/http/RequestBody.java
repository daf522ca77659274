package io.lazuli.s3.http;

import static io.lazuli.s3.error.S3Error.INCOMPLETE_BODY;
import static io.lazuli.s3.error.S3Error.REQUEST_TIMEOUT;
import static io.lazuli.s3.error.S3Error.SERVICE_UNAVAILABLE;
import static io.lazuli.s3.error.S3Exception.require;

import io.lazuli.s3.error.S3Exception;
import io.netty.buffer.ByteBuf;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.TimeUnit;

/** The bytes of a request, handed from the event loop to the thread that serves it. */
final class RequestBody extends BlockStream {
  private static final int FULL_BYTES = 256 << 10;

  /** A piece holds on to the whole buffer that it was read into, however short it is. */
  private static final int FULL_PIECES = 64;

  /** A client earns this much waiting with each byte, so it must keep up 1,000 bytes a second. */
  private static final long NANOS_PER_BYTE = 1_000_000;

  private final Connection connection;
  private final long patienceNanos;
  private final Deque<ByteBuf> pieces = new ArrayDeque<>(2);
  private long creditNanos;
  private long readBytes;
  private int queuedBytes;
  private boolean isFull;
  private boolean isComplete;
  private boolean isOver;

  RequestBody(Connection connection, Duration patience) {
    this.connection = connection;
    patienceNanos = patience.toNanos();
    creditNanos = patienceNanos;
  }

  /** Takes over the buffer. */
  synchronized void offer(ByteBuf piece, boolean isLast) {
    if (isOver || !piece.isReadable()) {
      piece.release();
    } else {
      pieces.add(piece);
      queuedBytes += piece.readableBytes();
      isFull |= queuedBytes >= FULL_BYTES || pieces.size() >= FULL_PIECES;
    }
    isComplete = isLast;
    notifyAll();
  }

  /** Drops what is queued and what still comes. A reader is told that the body is incomplete. */
  synchronized void breakOff() {
    isOver = true;
    isFull = false;
    pieces.forEach(ByteBuf::release);
    pieces.clear();
    notifyAll();
  }

  synchronized long readBytes() {
    return readBytes;
  }

  synchronized boolean isFull() {
    return isFull;
  }

  /** Whether the client has sent all of it. */
  synchronized boolean isComplete() {
    return isComplete;
  }

  @Override
  protected synchronized int readSome(byte[] into, int offset, int length) {
    while (pieces.isEmpty()) {
      require(!isOver, INCOMPLETE_BODY, "The request's body ended too early.");
      if (isComplete) {
        return -1;
      }
      awaitClient();
    }
    ByteBuf piece = pieces.element();
    int count = Math.min(length, piece.readableBytes());
    piece.readBytes(into, offset, count);
    if (!piece.isReadable()) {
      pieces.remove().release();
    }
    queuedBytes -= count;
    readBytes += count;
    creditNanos = Math.min(patienceNanos, creditNanos + count * NANOS_PER_BYTE);
    if (isFull && queuedBytes <= FULL_BYTES / 2 && pieces.size() <= FULL_PIECES / 2) {
      isFull = false;
      connection.resumeReading();
    }
    return count;
  }

  private void awaitClient() {
    require(creditNanos > 0, REQUEST_TIMEOUT, "The request's body did not arrive in time.");
    long start = System.nanoTime();
    try {
      TimeUnit.NANOSECONDS.timedWait(this, creditNanos);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new S3Exception(SERVICE_UNAVAILABLE, "The gateway is stopping.");
    }
    creditNanos -= System.nanoTime() - start;
  }
}
