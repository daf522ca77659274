package io.lazuli.protocol.msgr2;

import static java.util.Objects.requireNonNull;

import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.DecodeException;
import io.lazuli.protocol.frame.CrcFrameReader;
import io.lazuli.protocol.frame.FrameLimits;
import io.lazuli.protocol.frame.FrameReader;
import io.lazuli.protocol.frame.FrameSink;
import io.lazuli.protocol.handshake.Banner;
import io.lazuli.protocol.messenger.MemoryQueue;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.DefaultMaxMessagesRecvByteBufAllocator;
import io.netty.channel.RecvByteBufAllocator;
import io.netty.util.concurrent.FastThreadLocal;
import java.io.ByteArrayOutputStream;
import org.jspecify.annotations.Nullable;

/**
 * A connection's way in. All connections of a thread read into one buffer, so an idle one holds no
 * memory; a large payload is read straight into its own. Its I/O thread's.
 */
final class Receiver extends DefaultMaxMessagesRecvByteBufAllocator {
  private static final int SHARED_BUFFER_BYTES = 64 << 10;
  private static final int READS_PER_TURN = 16;
  private static final FastThreadLocal<ByteBuf> SHARED_BUFFER =
      new FastThreadLocal<>() {
        @Override
        protected void onRemoval(ByteBuf buffer) {
          buffer.release();
        }
      };

  /** The connection. */
  interface Owner extends FrameSink {
    void bannerReceived();

    /** Whether no further frame may be begun for now. */
    boolean isPaused();

    /** Whether the dispatcher has asked for that pause, having no room for what it was given. */
    boolean isThrottled();

    /** Has {@link #resume} called soon, from any thread. */
    void wake();
  }

  private final Owner owner;
  private final ByteBufAllocator allocator;
  private final Banner banner = new Banner();
  private final int maxClearBytes;

  private FrameReader reader;
  private FrameLimits limits;
  private @Nullable MemoryQueue budget;
  private int freeBytes;
  private MemoryQueue.@Nullable Claim claim;
  private @Nullable ByteArrayOutputStream transcript = new ByteArrayOutputStream();
  private @Nullable ByteBuf input;
  private int recordedIndex;
  private @Nullable ByteBuf lentRoom;
  private ByteBuf unread = Unpooled.EMPTY_BUFFER;
  private Stage stage = Stage.BANNER;
  private long receivedBytes;

  private enum Stage {
    BANNER,
    PREAMBLE,
    BODY
  }

  Receiver(Owner owner, ByteBufAllocator allocator, FrameLimits limits, int maxClearBytes) {
    super(READS_PER_TURN);
    this.owner = owner;
    this.allocator = allocator;
    this.reader = new CrcFrameReader(allocator);
    this.limits = limits;
    this.maxClearBytes = maxClearBytes;
  }

  boolean isLazuli() {
    return banner.isLazuli();
  }

  /** Returns all that was received so far, and reads later frames with another reader. */
  ByteString protect(FrameReader protectedReader) {
    record();
    ByteString received = ByteString.wrap(requireNonNull(transcript).toByteArray());
    transcript = null;
    if (stage == Stage.BODY && input == null) {
      throw new DecodeException("handshake: a frame came out of turn");
    }
    // Inside a call from the old reader, that releases its frame itself.
    if (input == null) {
      reader.release();
    }
    reader = protectedReader;
    return received;
  }

  /** Lifts the limits of the handshake. */
  void admit(FrameLimits newLimits) {
    limits = newLimits;
  }

  /** Has messages beyond a size wait for their memory. */
  void ration(MemoryQueue memory, int beyondBytes) {
    budget = memory;
    freeBytes = beyondBytes;
  }

  /** Takes over what the socket gave. */
  void received(ByteBuf bytes) {
    try {
      receivedBytes += bytes.readableBytes();
      if (transcript != null && receivedBytes > maxClearBytes) {
        throw new DecodeException("handshake: longer than " + maxClearBytes + " bytes");
      }
      if (lentRoom != null) {
        lentRoom = null;
        reader.receivedDirectly(bytes.readableBytes());
      } else if (unread.isReadable()) {
        unread.writeBytes(bytes);
      } else {
        parse(bytes);
        if (bytes.isReadable()) {
          unread.release();
          unread = allocator.directBuffer(bytes.readableBytes()).writeBytes(bytes);
        }
      }
    } finally {
      bytes.release();
    }
  }

  /** Goes on with what arrived during a pause. */
  void resume() {
    settleClaim();
    parse(unread);
    if (!unread.isReadable()) {
      unread.release();
      unread = Unpooled.EMPTY_BUFFER;
    }
  }

  /** Whether the socket should be read. A frame that has its memory is finished despite a pause. */
  boolean wantsInput() {
    return !unread.isReadable() && (stage == Stage.BODY ? hasMemory() : !owner.isPaused());
  }

  /** Whether the peer owes the rest of a frame. */
  boolean isInsideFrame() {
    return stage == Stage.BODY && wantsInput();
  }

  long receivedBytes() {
    return receivedBytes;
  }

  void release() {
    reader.release();
    releaseClaim();
    unread.release();
    unread = Unpooled.EMPTY_BUFFER;
  }

  private void parse(ByteBuf in) {
    input = in;
    recordedIndex = in.readerIndex();
    try {
      boolean advanced = true;
      while (advanced) {
        advanced =
            switch (stage) {
              case BANNER -> readBanner(in);
              case PREAMBLE -> in.isReadable() && !owner.isPaused() && readPreamble(in);
              case BODY -> hasMemory() && readBody(in);
            };
      }
      record();
    } finally {
      input = null;
    }
  }

  private boolean readBanner(ByteBuf in) {
    if (!banner.read(in)) {
      return false;
    }
    stage = Stage.PREAMBLE;
    owner.bannerReceived();
    return true;
  }

  private boolean readPreamble(ByteBuf in) {
    if (!reader.readPreamble(in, limits)) {
      return false;
    }
    stage = Stage.BODY;
    releaseClaim();
    if (budget != null && reader.bodyBytes() > freeBytes) {
      claim = budget.claim(reader.bodyBytes(), owner::wake);
    }
    return true;
  }

  private boolean readBody(ByteBuf in) {
    if (!reader.readBody(in, owner)) {
      return false;
    }
    stage = Stage.PREAMBLE;
    settleClaim();
    return true;
  }

  /**
   * A message that overshot the dispatcher's limit keeps its claim for as long as the pause, or
   * every connection could bring one more.
   */
  private void settleClaim() {
    if (claim != null && stage == Stage.PREAMBLE && !owner.isThrottled()) {
      releaseClaim();
    }
  }

  private boolean hasMemory() {
    return claim == null || claim.isGranted();
  }

  private void releaseClaim() {
    if (claim != null) {
      claim.release();
      claim = null;
    }
  }

  private void record() {
    if (transcript != null && input != null) {
      transcript.writeBytes(
          ByteBufUtil.getBytes(input, recordedIndex, input.readerIndex() - recordedIndex));
      recordedIndex = input.readerIndex();
    }
  }

  @Override
  public RecvByteBufAllocator.ExtendedHandle newHandle() {
    return new MaxMessageHandle() {
      @Override
      public int guess() {
        return SHARED_BUFFER_BYTES;
      }

      @Override
      public ByteBuf allocate(ByteBufAllocator ignored) {
        // While the transcript is kept, every byte must pass through parse.
        lentRoom = transcript == null ? reader.lendRoom() : null;
        return lentRoom != null ? lentRoom : sharedBuffer();
      }
    };
  }

  /** A message may have retained a part of the last one, which then is that message's. */
  private ByteBuf sharedBuffer() {
    ByteBuf buffer = SHARED_BUFFER.getIfExists();
    if (buffer == null || buffer.refCnt() > 1) {
      SHARED_BUFFER.remove();
      buffer = allocator.directBuffer(SHARED_BUFFER_BYTES, SHARED_BUFFER_BYTES);
      SHARED_BUFFER.set(buffer);
    }
    return buffer.clear().retain();
  }
}
