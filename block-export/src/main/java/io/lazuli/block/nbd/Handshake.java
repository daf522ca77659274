package io.lazuli.block.nbd;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lazuli.block.image.Image;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslHandler;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Haggles over options until the client has picked an export, then hands over to its requests. */
@SuppressWarnings("FutureReturnValueIgnored") // A failed write closes the channel.
final class Handshake extends ChannelInboundHandlerAdapter {
  private static final Logger LOG = LoggerFactory.getLogger(Handshake.class);
  private static final int OPTION_HEADER_BYTES = 16;
  private static final int MAX_OPTION_BYTES = 64 << 10;
  private static final int MAX_OPTIONS = 1024;
  private static final int TIME_SECONDS = 30;
  private static final int PREFERRED_BLOCK_BYTES = 4096;

  private enum Expecting {
    FLAGS,
    HEADER,
    BODY,
    NOTHING
  }

  private final Map<String, Image> exports;
  private final MemoryBudget budget;
  private final Inbox inbox = new Inbox();
  private final @Nullable SslContext tls;
  private @Nullable Future<?> deadline;
  private Expecting expecting = Expecting.FLAGS;
  private ByteBuf part = Unpooled.buffer(Integer.BYTES, Integer.BYTES);
  private long toSkip;
  private int option;
  private int options;
  private boolean noZeroes;
  private boolean encrypted;
  private boolean structured;
  private @Nullable Image allocationAskedFor;

  Handshake(Map<String, Image> exports, MemoryBudget budget, @Nullable SslContext tls) {
    this.exports = exports;
    this.budget = budget;
    this.tls = tls;
  }

  @Override
  public void channelActive(ChannelHandlerContext channel) {
    deadline =
        channel
            .executor()
            .schedule(() -> drop(channel, "it took too long"), TIME_SECONDS, TimeUnit.SECONDS);
    channel.writeAndFlush(
        Unpooled.buffer()
            .writeLong(Nbd.GREETING_MAGIC)
            .writeLong(Nbd.OPTION_MAGIC)
            .writeShort(Nbd.FIXED_NEWSTYLE | Nbd.NO_ZEROES));
  }

  @Override
  public void channelRead(ChannelHandlerContext channel, Object bytes) {
    inbox.add((ByteBuf) bytes);
    while (expecting != Expecting.NOTHING) {
      toSkip = inbox.skip(toSkip);
      if (toSkip > 0 || !inbox.fill(part)) {
        return;
      }
      ByteBuf complete = part;
      Expecting was = expecting;
      expect(Expecting.HEADER, OPTION_HEADER_BYTES);
      switch (was) {
        case FLAGS -> takeFlags(channel, complete.readInt());
        case HEADER -> takeHeader(channel, complete);
        default -> takeOption(channel, complete);
      }
    }
    if (!channel.isRemoved()) {
      inbox.clear();
    }
  }

  @Override
  public void channelInactive(ChannelHandlerContext channel) {
    inbox.clear();
  }

  @Override
  public void handlerRemoved(ChannelHandlerContext channel) {
    if (deadline != null) {
      deadline.cancel(false);
    }
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext channel, Throwable cause) {
    drop(channel, String.valueOf(cause.getMessage()));
  }

  private void takeFlags(ChannelHandlerContext channel, int flags) {
    noZeroes = (flags & Nbd.NO_ZEROES) != 0;
    if ((flags & ~(Nbd.FIXED_NEWSTYLE | Nbd.NO_ZEROES)) != 0) {
      drop(channel, "it set unknown flags");
    }
  }

  private void takeHeader(ChannelHandlerContext channel, ByteBuf header) {
    boolean wellFormed = header.readLong() == Nbd.OPTION_MAGIC;
    option = header.readInt();
    long length = header.readUnsignedInt();
    if (!wellFormed
        || ++options > MAX_OPTIONS
        || (option == Nbd.OPT_EXPORT_NAME && length > MAX_OPTION_BYTES)) {
      drop(channel, "it sent a malformed option, or too many");
    } else if (length > MAX_OPTION_BYTES) {
      toSkip = length;
      refuse(channel, Nbd.REP_ERR_TOO_BIG, "an option has 64 KiB at most");
    } else {
      expect(Expecting.BODY, (int) length);
    }
  }

  private void takeOption(ChannelHandlerContext channel, ByteBuf body) {
    if (tls != null && !encrypted && option != Nbd.OPT_STARTTLS && option != Nbd.OPT_ABORT) {
      if (option == Nbd.OPT_EXPORT_NAME) {
        drop(channel, "it did not start TLS");
      } else {
        refuse(channel, Nbd.REP_ERR_TLS_REQD, "this server requires TLS");
      }
      return;
    }
    try {
      switch (option) {
        case Nbd.OPT_EXPORT_NAME -> exportByName(channel, body.toString(UTF_8));
        case Nbd.OPT_ABORT -> abort(channel);
        case Nbd.OPT_LIST -> list(channel, body);
        case Nbd.OPT_STARTTLS -> startTls(channel, body);
        case Nbd.OPT_INFO, Nbd.OPT_GO -> describe(channel, body);
        case Nbd.OPT_STRUCTURED_REPLY -> structureReplies(channel, body);
        case Nbd.OPT_LIST_META_CONTEXT, Nbd.OPT_SET_META_CONTEXT -> metaContexts(channel, body);
        default -> refuse(channel, Nbd.REP_ERR_UNSUP, "unknown option");
      }
    } catch (IndexOutOfBoundsException | IllegalArgumentException e) {
      refuse(channel, Nbd.REP_ERR_INVALID, "the option's length does not fit its contents");
    }
  }

  /** The oldest way in has no error reply. */
  private void exportByName(ChannelHandlerContext channel, String name) {
    Image image = find(name);
    if (image == null) {
      drop(channel, "it asked for an unknown export");
      return;
    }
    long size = image.size();
    channel.writeAndFlush(
        Unpooled.buffer().writeLong(size).writeShort(flagsOf(image)).writeZero(noZeroes ? 0 : 124));
    transmit(channel, image, size);
  }

  private void abort(ChannelHandlerContext channel) {
    expecting = Expecting.NOTHING;
    channel
        .writeAndFlush(reply(Nbd.REP_ACK, Unpooled.EMPTY_BUFFER))
        .addListener(ChannelFutureListener.CLOSE);
  }

  private void list(ChannelHandlerContext channel, ByteBuf body) {
    requireEnd(body);
    for (String name : exports.keySet()) {
      byte[] text = name.getBytes(UTF_8);
      channel.write(
          reply(Nbd.REP_SERVER, Unpooled.buffer().writeInt(text.length).writeBytes(text)));
    }
    acknowledge(channel);
  }

  private void startTls(ChannelHandlerContext channel, ByteBuf body) {
    requireEnd(body);
    if (tls == null || encrypted) {
      refuse(
          channel,
          encrypted ? Nbd.REP_ERR_INVALID : Nbd.REP_ERR_POLICY,
          encrypted ? "TLS is on already" : "this server has no certificate");
    } else if (inbox.available() > 0) {
      drop(channel, "it sent plain text that would pass for encrypted");
    } else {
      encrypted = true;
      acknowledge(channel);
      SslHandler handler = tls.newHandler(channel.alloc());
      channel.pipeline().addBefore(channel.name(), "tls", handler);
    }
  }

  private void describe(ChannelHandlerContext channel, ByteBuf body) {
    Image image = find(readString(body));
    requireEnd(body.skipBytes(body.readUnsignedShort() * Short.BYTES));
    if (image == null) {
      refuse(channel, Nbd.REP_ERR_UNKNOWN, "there is no such export");
      return;
    }
    long size = image.size();
    channel.write(
        reply(
            Nbd.REP_INFO,
            Unpooled.buffer()
                .writeShort(Nbd.INFO_EXPORT)
                .writeLong(size)
                .writeShort(flagsOf(image))));
    channel.write(
        reply(
            Nbd.REP_INFO,
            Unpooled.buffer()
                .writeShort(Nbd.INFO_BLOCK_SIZE)
                .writeInt(1)
                .writeInt(PREFERRED_BLOCK_BYTES)
                .writeInt(Nbd.MAX_PAYLOAD)));
    acknowledge(channel);
    if (option == Nbd.OPT_GO) {
      transmit(channel, image, size);
    }
  }

  private void structureReplies(ChannelHandlerContext channel, ByteBuf body) {
    requireEnd(body);
    structured = true;
    acknowledge(channel);
  }

  private void metaContexts(ChannelHandlerContext channel, ByteBuf body) {
    boolean selects = option == Nbd.OPT_SET_META_CONTEXT;
    allocationAskedFor = selects ? null : allocationAskedFor;
    Image image = find(readString(body));
    List<String> queries = new ArrayList<>();
    for (long count = body.readUnsignedInt(); count > 0; count--) {
      queries.add(readString(body));
    }
    requireEnd(body);
    if (selects && !structured) {
      refuse(channel, Nbd.REP_ERR_INVALID, "ask for structured replies first");
    } else if (image == null) {
      refuse(channel, Nbd.REP_ERR_UNKNOWN, "there is no such export");
    } else {
      if (queries.contains(Nbd.ALLOCATION_CONTEXT)
          || (!selects && (queries.isEmpty() || queries.contains("base:")))) {
        allocationAskedFor = selects ? image : allocationAskedFor;
        ByteBuf context = Unpooled.buffer().writeInt(selects ? Nbd.ALLOCATION_CONTEXT_ID : 0);
        channel.write(
            reply(
                Nbd.REP_META_CONTEXT, context.writeBytes(Nbd.ALLOCATION_CONTEXT.getBytes(UTF_8))));
      }
      acknowledge(channel);
    }
  }

  private void transmit(ChannelHandlerContext channel, Image image, long size) {
    expecting = Expecting.NOTHING;
    Export export = new Export(image, size, structured, image.equals(allocationAskedFor));
    channel.pipeline().replace(this, "transmission", new Transmission(export, inbox, budget));
  }

  /** The empty name stands for the first export. */
  private @Nullable Image find(String name) {
    return name.isEmpty() ? exports.values().iterator().next() : exports.get(name);
  }

  private int flagsOf(Image image) {
    int flags =
        Nbd.HAS_FLAGS
            | Nbd.SEND_FLUSH
            | Nbd.SEND_FUA
            | Nbd.CAN_MULTI_CONN
            | (structured ? Nbd.SEND_DF : 0);
    return flags
        | (image.isReadOnly()
            ? Nbd.READ_ONLY
            : Nbd.SEND_TRIM | Nbd.SEND_WRITE_ZEROES | Nbd.SEND_FAST_ZERO);
  }

  private void expect(Expecting what, int length) {
    expecting = what;
    part = Unpooled.buffer(length, length);
  }

  private void acknowledge(ChannelHandlerContext channel) {
    channel.writeAndFlush(reply(Nbd.REP_ACK, Unpooled.EMPTY_BUFFER));
  }

  private void refuse(ChannelHandlerContext channel, int error, String reason) {
    channel.writeAndFlush(reply(error, Unpooled.copiedBuffer(reason, UTF_8)));
  }

  private ByteBuf reply(int type, ByteBuf body) {
    return Unpooled.buffer()
        .writeLong(Nbd.OPTION_REPLY_MAGIC)
        .writeInt(option)
        .writeInt(type)
        .writeInt(body.readableBytes())
        .writeBytes(body);
  }

  private void drop(ChannelHandlerContext channel, String reason) {
    LOG.info("dropping {} in its handshake: {}", channel.channel().remoteAddress(), reason);
    expecting = Expecting.NOTHING;
    channel.close();
  }

  private static String readString(ByteBuf body) {
    return body.readSlice(body.readInt()).toString(UTF_8);
  }

  private static void requireEnd(ByteBuf body) {
    if (body.isReadable()) {
      throw new IllegalArgumentException("bytes are left over");
    }
  }
}
