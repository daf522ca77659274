package io.lazuli.protocol.frame;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.code_intelligence.jazzer.junit.FuzzTest;
import io.lazuli.protocol.auth.ConnectionMode;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.DecodeException;
import io.lazuli.protocol.encoding.Encoder;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.buffer.UnpooledByteBufAllocator;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

class FrameTest {
  private static final byte[] SECRET = "a secret of forty bytes, for both sides.".getBytes(UTF_8);
  private static final byte[] NOTHING = new byte[0];

  private final UnpooledByteBufAllocator allocator = new UnpooledByteBufAllocator(true);

  private FrameReader reader(ConnectionMode mode) {
    return mode == ConnectionMode.CRC
        ? new CrcFrameReader(allocator)
        : new SecureFrameReader(GcmStream.fromClient(SECRET), allocator);
  }

  private static FrameWriter writer(ConnectionMode mode) {
    return mode == ConnectionMode.CRC
        ? new CrcFrameWriter()
        : new SecureFrameWriter(GcmStream.fromClient(SECRET));
  }

  @AfterEach
  void nothingLeaks() {
    assertThat(allocator.metric().usedDirectMemory()).isZero();
  }

  @Test
  void checksumsAreCephs() {
    assertThat(new Checksum().ofSegment(Unpooled.wrappedBuffer("123456789".getBytes(UTF_8)), 0, 9))
        .isEqualTo(0x1CF96D7C);
    assertThat(new Checksum().ofPreamble(Unpooled.wrappedBuffer(new byte[28]), 0, 28)).isZero();
  }

  @ParameterizedTest
  @EnumSource(ConnectionMode.class)
  void framesSurviveAnyCuttingOfTheStream(ConnectionMode mode) {
    Random random = new Random(2);
    for (int round = 0; round < 100; round++) {
      FrameWriter writer = writer(mode);
      ByteArrayOutputStream stream = new ByteArrayOutputStream();
      List<ByteString> sent = new ArrayList<>();
      for (int i = 0; i < 15; i += 3) {
        for (int segment = 0; segment < 3; segment++) {
          byte[] bytes = new byte[random.nextInt(1 << random.nextInt(12))];
          random.nextBytes(bytes);
          sent.add(ByteString.wrap(bytes));
        }
        stream.writeBytes(
            Frames.write(
                writer,
                Tag.MESSAGE,
                sent.get(i).array(),
                sent.get(i + 1).array(),
                sent.get(i + 2).array()));
      }
      assertThat(
              Frames.read(
                  reader(mode), stream.toByteArray(), 1 + random.nextInt(1 << random.nextInt(14))))
          .isEqualTo(sent);
    }
  }

  @ParameterizedTest
  @EnumSource(ConnectionMode.class)
  void noFlippedBitChangesWhatIsDelivered(ConnectionMode mode) {
    byte[] frame =
        Frames.write(writer(mode), Tag.MESSAGE, new byte[60], new byte[20], new byte[30]);
    List<ByteString> intact = Frames.read(reader(mode), frame, frame.length);
    int refused = 0;
    for (int bit = 0; bit < frame.length * 8; bit++) {
      byte[] damaged = frame.clone();
      damaged[bit / 8] ^= (byte) (1 << (bit % 8));
      try {
        assertThat(Frames.read(reader(mode), damaged, frame.length)).isEqualTo(intact);
      } catch (DecodeException e) {
        refused++;
      }
    }
    // Half the status byte is reserved, and the empty middle segment's checksum covers nothing.
    assertThat(frame.length * 8 - refused).isEqualTo(mode == ConnectionMode.CRC ? 4 + 32 : 0);
  }

  @Test
  void largeSecureFrameIsDecryptedOffTheHeapAndAsStrictly() {
    byte[] data = new byte[(512 << 10) + 5];
    new Random(3).nextBytes(data);
    byte[] front = Arrays.copyOf(data, 21);
    byte[] first = Arrays.copyOf(data, 70);
    FrameWriter writer = writer(ConnectionMode.SECURE);
    byte[] large = Frames.write(writer, Tag.MESSAGE, first, front, data);
    byte[] small = Frames.write(writer, Tag.MESSAGE, first, front, front);
    byte[] both = Encoder.toBytes(out -> out.raw(large).raw(small));

    assertThat(Frames.read(reader(ConnectionMode.SECURE), both, 9973))
        .isEqualTo(
            Stream.of(first, front, data, first, front, front).map(ByteString::wrap).toList());
    // In the front, the data, its padding, the epilogue and the tag.
    for (int index :
        List.of(150, 500_000, large.length - 35, large.length - 20, large.length - 1)) {
      byte[] damaged = large.clone();
      damaged[index] ^= 1;
      assertThatThrownBy(() -> Frames.read(reader(ConnectionMode.SECURE), damaged, 1 << 16))
          .hasMessageContaining("changed on the way");
    }
  }

  @Test
  void secureFrameCannotBeRepeated() {
    byte[] frame =
        Frames.write(writer(ConnectionMode.SECURE), Tag.KEEPALIVE, new byte[8], NOTHING, NOTHING);
    byte[] twice = Encoder.toBytes(out -> out.raw(frame).raw(frame));
    assertThatThrownBy(() -> Frames.read(reader(ConnectionMode.SECURE), twice, twice.length))
        .hasMessageContaining("repeated");
  }

  static Stream<byte[]> frames() {
    return Stream.of(
        Frames.crc(Tag.HELLO, new byte[9], NOTHING, NOTHING),
        Frames.crc(Tag.MESSAGE, new byte[41], new byte[5], new byte[7]));
  }

  /** The preamble's checksum is mended, or the fuzzer would never get past it. */
  @MethodSource("frames")
  @FuzzTest(maxDuration = "30s")
  void anyStreamGivesFramesOrANamedError(byte[] input) {
    byte[] stream = input == null ? NOTHING : input.clone();
    if (stream.length >= Preamble.BYTES) {
      ByteBuf mended = Unpooled.wrappedBuffer(stream);
      mended.setIntLE(28, new Checksum().ofPreamble(mended, 0, 28));
    }
    try {
      assertThat(Frames.read(reader(ConnectionMode.CRC), stream, 7))
          .isEqualTo(Frames.read(reader(ConnectionMode.CRC), stream, 1 << 20));
    } catch (DecodeException e) {
      assertThat(e).hasMessageStartingWith("frame: ");
    }
    nothingLeaks();
  }
}
