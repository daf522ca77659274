package io.lazuli.block.nbd;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;

import io.lazuli.block.image.Image;
import io.lazuli.block.io.Allocation;
import io.lazuli.block.io.Buffers;
import io.lazuli.rados.error.RadosException;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.Unpooled;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * An image on the terms that one connection agreed: what each request means, and its reply. Every
 * write is durable when it is answered, so flush and FUA have nothing left to do.
 *
 * @param size as told to the client
 */
record Export(Image image, long size, boolean structured, boolean reportsAllocation) {
  private static final Logger LOG = LoggerFactory.getLogger(Export.class);
  private static final int ZEROS_AT_ONCE = 4 << 20;
  private static final int CHUNK_HEADER_BYTES = 20;

  /** A header, and the data that follows it. */
  record Reply(ByteBuf head, ByteBuf data) {
    Reply(ByteBuf head) {
      this(head, Unpooled.EMPTY_BUFFER);
    }
  }

  /** The answer to a request that is not to be carried out. */
  Optional<Reply> refusal(Request request) {
    int type = request.type();
    boolean adds = type == Nbd.CMD_WRITE || type == Nbd.CMD_WRITE_ZEROES;
    int allowedFlags =
        switch (type) {
          case Nbd.CMD_READ -> structured ? Nbd.FLAG_DF : 0;
          case Nbd.CMD_WRITE, Nbd.CMD_FLUSH, Nbd.CMD_TRIM -> 0;
          case Nbd.CMD_WRITE_ZEROES -> Nbd.FLAG_NO_HOLE | Nbd.FLAG_FAST_ZERO;
          case Nbd.CMD_BLOCK_STATUS -> reportsAllocation ? Nbd.FLAG_REQ_ONE : -1;
          default -> -1;
        };
    if (allowedFlags < 0 || request.has(~(allowedFlags | Nbd.FLAG_FUA))) {
      return refuse(
          request, Nbd.EINVAL, "the command or one of its flags is unknown, or was not negotiated");
    } else if (type == Nbd.CMD_FLUSH) {
      return Optional.empty();
    } else if (image.isReadOnly() && (adds || type == Nbd.CMD_TRIM)) {
      return refuse(request, Nbd.EPERM, "the export is read-only");
    } else if (request.length() == 0 || request.payloadBytes() > Nbd.MAX_PAYLOAD) {
      return refuse(request, Nbd.EINVAL, "a request must not be empty, and carries 32 MiB at most");
    } else if (request.offset() < 0 || request.length() > size - request.offset()) {
      return refuse(
          request, adds ? Nbd.ENOSPC : Nbd.EINVAL, "the request reaches past the export's end");
    } else if (request.has(Nbd.FLAG_NO_HOLE) && request.has(Nbd.FLAG_FAST_ZERO)) {
      return refuse(request, Nbd.ENOTSUP, "zeros that are no hole must be written");
    }
    return Optional.empty();
  }

  /** Takes the payload over. The future does not fail. */
  CompletableFuture<Reply> serve(Request request, ByteBuf payload) {
    long offset = request.offset();
    long length = request.length();
    CompletableFuture<Reply> reply =
        switch (request.type()) {
          case Nbd.CMD_READ ->
              image.read(offset, (int) length).thenApply(data -> data(request, data));
          case Nbd.CMD_WRITE -> image.write(offset, payload).thenApply(done -> simple(request, 0));
          case Nbd.CMD_TRIM, Nbd.CMD_WRITE_ZEROES ->
              (request.has(Nbd.FLAG_NO_HOLE)
                      ? writeZeros(offset, length)
                      : image.discard(offset, length))
                  .thenApply(done -> simple(request, 0));
          case Nbd.CMD_BLOCK_STATUS ->
              image.allocation(offset, length).thenApply(runs -> status(request, runs));
          default -> completedFuture(simple(request, 0));
        };
    return reply.exceptionally(failure -> failed(request, RadosException.unwrap(failure)));
  }

  private CompletableFuture<Void> writeZeros(long offset, long length) {
    int now = (int) Math.min(length, ZEROS_AT_ONCE);
    CompletableFuture<Void> first = image.write(offset, Buffers.zeros(now));
    return now == length
        ? first
        : first.thenComposeAsync(done -> writeZeros(offset + now, length - now));
  }

  private Reply data(Request request, ByteBuf data) {
    return structured
        ? new Reply(
            chunk(request, Nbd.CHUNK_OFFSET_DATA, Long.BYTES + data.readableBytes())
                .writeLong(request.offset()),
            data)
        : new Reply(simple(request, 0).head(), data);
  }

  private static Reply status(Request request, List<Allocation> all) {
    List<Allocation> runs = request.has(Nbd.FLAG_REQ_ONE) ? all.subList(0, 1) : all;
    ByteBuf head =
        chunk(request, Nbd.CHUNK_BLOCK_STATUS, Integer.BYTES + runs.size() * 2 * Integer.BYTES);
    head.writeInt(Nbd.ALLOCATION_CONTEXT_ID);
    runs.forEach(
        run ->
            head.writeInt((int) run.length()).writeInt(run.hole() ? Nbd.STATE_HOLE_AND_ZERO : 0));
    return new Reply(head);
  }

  private Reply failed(Request request, Throwable failure) {
    LOG.warn(
        "command {} at offset {} failed: {}", request.type(), request.offset(), failure.toString());
    int error = Nbd.EIO;
    if (failure instanceof RadosException known) {
      error =
          switch (known.errno()) {
            case EPERM, EACCES, EROFS, EBUSY, ESHUTDOWN -> Nbd.EPERM;
            case ENOSPC, EDQUOT -> Nbd.ENOSPC;
            case EINVAL -> Nbd.EINVAL;
            default -> Nbd.EIO;
          };
    }
    return error(request, error, "see the server's log");
  }

  private Optional<Reply> refuse(Request request, int error, String reason) {
    return Optional.of(error(request, error, reason));
  }

  private Reply error(Request request, int error, String reason) {
    if (!structured) {
      return simple(request, error);
    }
    byte[] text = reason.getBytes(UTF_8);
    ByteBuf head = chunk(request, Nbd.CHUNK_ERROR, Integer.BYTES + Short.BYTES + text.length);
    return new Reply(head.writeInt(error).writeShort(text.length).writeBytes(text));
  }

  private static Reply simple(Request request, int error) {
    return new Reply(
        header().writeInt(Nbd.SIMPLE_REPLY_MAGIC).writeInt(error).writeLong(request.cookie()));
  }

  private static ByteBuf chunk(Request request, int type, int length) {
    return header()
        .writeInt(Nbd.STRUCTURED_REPLY_MAGIC)
        .writeShort(Nbd.CHUNK_DONE)
        .writeShort(type)
        .writeLong(request.cookie())
        .writeInt(length);
  }

  private static ByteBuf header() {
    return ByteBufAllocator.DEFAULT.directBuffer(CHUNK_HEADER_BYTES + Long.BYTES);
  }
}
