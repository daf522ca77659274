package io.lazuli.protocol.message;

import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import io.lazuli.protocol.cephx.TicketReply;
import io.lazuli.protocol.cephx.TicketRequest;
import io.lazuli.protocol.command.CommandResult;
import io.lazuli.protocol.command.DaemonCommand;
import io.lazuli.protocol.command.DaemonCommandReply;
import io.lazuli.protocol.command.MonCommand;
import io.lazuli.protocol.command.MonCommandReply;
import io.lazuli.protocol.command.Ping;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.DecodeException;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.entity.EntityAddress;
import io.lazuli.protocol.entity.EntityId;
import io.lazuli.protocol.entity.EntityName;
import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.map.PgId;
import io.lazuli.protocol.mon.CentralConfig;
import io.lazuli.protocol.mon.GetPoolStats;
import io.lazuli.protocol.mon.GetPoolStatsReply;
import io.lazuli.protocol.mon.GetVersion;
import io.lazuli.protocol.mon.GetVersionReply;
import io.lazuli.protocol.mon.LogAck;
import io.lazuli.protocol.mon.LogEntry;
import io.lazuli.protocol.mon.LogMessage;
import io.lazuli.protocol.mon.PoolOp;
import io.lazuli.protocol.mon.PoolOpReply;
import io.lazuli.protocol.mon.PoolUsage;
import io.lazuli.protocol.mon.Statfs;
import io.lazuli.protocol.mon.StatfsReply;
import io.lazuli.protocol.mon.Subscribe;
import io.lazuli.protocol.mon.SubscribeAck;
import io.lazuli.protocol.op.Backoff;
import io.lazuli.protocol.op.ObjectLocator;
import io.lazuli.protocol.op.OpArguments;
import io.lazuli.protocol.op.OpCode;
import io.lazuli.protocol.op.OpFlags;
import io.lazuli.protocol.op.OpResult;
import io.lazuli.protocol.op.OpTarget;
import io.lazuli.protocol.op.OsdOp;
import io.lazuli.protocol.op.OsdOpRequest;
import io.lazuli.protocol.op.RequestFlags;
import io.lazuli.protocol.op.SnapContext;
import io.lazuli.protocol.op.WatchEvent;
import io.lazuli.protocol.testing.Wire;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.time.Instant;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class MessageCodecTest {
  private static final UUID FSID = new UUID(1, 2);
  private static final ByteString BINARY = ByteString.wrap(new byte[] {0, -1, 'a'});
  private static final Instant NOON = Instant.parse("2040-01-01T12:00:00.5Z");
  private static final List<MessageType<?>> TYPES =
      messages().<MessageType<?>>map(Message::type).toList();

  static Stream<Message> messages() {
    OpTarget target =
        new OpTarget(
            new PgId(3, 7),
            2,
            0xCAFE0007,
            ObjectLocator.of(3, BINARY, ByteString.of("key")),
            BINARY,
            SnapContext.HEAD);
    OsdOpRequest request =
        new OsdOpRequest(
            9,
            1,
            2,
            new Epoch(5),
            RequestFlags.WRITE,
            target,
            NOON,
            new SnapContext(4, List.of(4L, 2L)),
            List.of(
                OsdOp.of(OpCode.WRITE, OpArguments.extent(Long.MAX_VALUE, 3), BINARY.asBuffer()),
                OsdOp.of(OpCode.STAT).withFlags(OpFlags.FAIL_OK)));
    CommandResult result = new CommandResult(-2, "größe", BINARY);
    LogEntry entry =
        new LogEntry(
            EntityName.ADMIN,
            EntityId.client(4),
            EntityAddress.parse("v2:[::1]:6800/4294967295"),
            NOON,
            3,
            LogEntry.Level.WARN,
            "cluster",
            "text");
    PoolUsage usage =
        new PoolUsage(
            new PoolUsage.Contents(1, 2, 3, 4, 5, 6, 7),
            new PoolUsage.Traffic(8, 9, 10, 11),
            new PoolUsage.Space(12, 13, 14, 15, 16));
    return Stream.of(
        request,
        request.reply(
            0, new Epoch(6), 77, List.of(new OpResult(OpCode.WRITE, -5, BINARY.asBuffer()))),
        WatchEvent.completion(1, 2, -110, 3, BINARY),
        new Backoff(new PgId(1, 2), -1, Epoch.FIRST, Backoff.Kind.BLOCK, 3, BINARY),
        new MonCommand(1, FSID, List.of("{", "}"), BINARY),
        new MonCommandReply(1, List.of("{}"), result),
        new DaemonCommand(2, FSID, List.of("{}"), BINARY),
        new DaemonCommandReply(2, result),
        new Ping("{}"),
        new Subscribe(Map.of("osdmap", new Subscribe.Interest(4, true)), "host"),
        new SubscribeAck(300, FSID),
        new GetVersion(3, "osdmap"),
        new GetVersionReply(3, 9, 1),
        new Statfs(4, FSID, Optional.of(2L)),
        new StatfsReply(4, FSID, 1, 2, 3, 4, 5),
        new GetPoolStats(5, FSID, List.of("data")),
        new GetPoolStatsReply(5, FSID, Map.of("data", usage)),
        new PoolOp(6, FSID, PoolOp.Kind.CREATE_SNAPSHOT, 2, "snap", 3, -1),
        new PoolOpReply(6, FSID, 0, 8, Optional.of(3L)),
        new CentralConfig(Map.of("a", "b")),
        new LogMessage(FSID, 2, List.of(entry)),
        new LogAck(FSID, 3, "cluster"),
        new TicketRequest(0, 2, BINARY),
        new TicketReply(0, 2, -13, 4, BINARY, "no"));
  }

  @ParameterizedTest
  @MethodSource("messages")
  void survivesTheWire(Message message) {
    assertThat(Wire.roundTrip(message)).isEqualTo(message);
  }

  @ParameterizedTest
  @MethodSource("messages")
  void anyCutOrChangedByteGivesAMessageOrANamedError(Message message) {
    byte[] front = Encoder.toBytes(message::encodeFront);
    for (int index = 0; index < front.length; index++) {
      decodeOrRefuse(message.type(), Arrays.copyOf(front, index), Wire.data(message));
      for (int value : new int[] {0, 1, 0x7F, 0xFF}) {
        byte[] changed = front.clone();
        changed[index] = (byte) value;
        decodeOrRefuse(message.type(), changed, Wire.data(message));
      }
    }
  }

  static Stream<byte[]> encodedMessages() {
    return messages()
        .map(
            message ->
                Encoder.toBytes(out -> message.encodeFront(out.u8(TYPES.indexOf(message.type())))));
  }

  @MethodSource("encodedMessages")
  @FuzzTest(maxDuration = "30s")
  void anyBytesGiveAMessageOrANamedError(byte[] input) {
    if (input != null && input.length > 0) {
      decodeOrRefuse(
          TYPES.get((input[0] & 0xFF) % TYPES.size()),
          Arrays.copyOfRange(input, 1, input.length),
          new byte[64]);
    }
  }

  @Test
  void argumentsLieWhereCephPutsThem() {
    assertThat(bytesOf(OpArguments.call(3, 6, 0x01020304))).startsWith("03060004030201");
    assertThat(bytesOf(OpArguments.compareXattr(1, 2, 3, 4))).startsWith("01000000020000000304");
    assertThat(bytesOf(OpArguments.checksum(0, 0, 512, 2)).substring(32)).startsWith("0002000002");
    OpArguments watch = OpArguments.watch(1, 3, 0xAABBCCDD, 0x81223344);
    assertThat(bytesOf(watch).substring(32)).isEqualTo("03ddccbbaa44332281000000");
    assertThat(List.of(watch.watchKind(), watch.watchGeneration(), watch.watchTimeoutSeconds()))
        .containsExactly(3, 0xAABBCCDD, 0x81223344);
  }

  private static String bytesOf(OpArguments arguments) {
    return HexFormat.of()
        .formatHex(
            Encoder.toBytes(
                out ->
                    out.u64(arguments.first())
                        .u64(arguments.second())
                        .u64(arguments.third())
                        .u32(arguments.last())));
  }

  private static void decodeOrRefuse(MessageType<?> type, byte[] front, byte[] dataBytes) {
    ByteBuf data = Unpooled.buffer().writeBytes(dataBytes);
    try {
      type.decode(type.version(), 1, Unpooled.wrappedBuffer(front), data).release();
    } catch (DecodeException e) {
      assertThat(e.getMessage()).isNotBlank();
    }
    assertThat(data.refCnt()).as("references to the data").isOne();
  }
}
