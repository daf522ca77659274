package io.lazuli.bluestore;

import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.bluestore.codec.DecodeException;
import io.lazuli.bluestore.commit.DeferredRecord;
import io.lazuli.bluestore.metadata.CollectionTable;
import io.lazuli.bluestore.metadata.ObjectKeys;
import io.lazuli.bluestore.metadata.Onode;
import io.lazuli.bluestore.metadata.Piece;
import io.lazuli.bluestore.metadata.References;
import io.lazuli.bluestore.metadata.Shard;
import io.lazuli.bluestore.metadata.UsageTable;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

/**
 * Damaged bytes decode to something usable or give a named error, and nothing else. {@link
 * DecoderSearch} looks for more inputs.
 */
class DecoderFuzzTest {
  private static final List<Consumer<Bytes>> DECODERS =
      List.of(
          value -> Onode.decode(value).encode(),
          DecoderFuzzTest::decodeAndCutShard,
          ObjectKeys::decode,
          References::decode,
          DeferredRecord::decode,
          CollectionTable::decode,
          UsageTable::decode,
          DecoderFuzzTest::decodeTransaction);

  static void anyBytesDecodeOrAreRefused(byte[] input) {
    if (input.length > 0) {
      Bytes value = Bytes.wrap(Arrays.copyOfRange(input, 1, input.length));
      try {
        DECODERS.get(Math.floorMod(input[0], DECODERS.size())).accept(value);
      } catch (DecodeException | StoreException e) {
        assertThat(e.getMessage()).isNotBlank();
      }
    }
  }

  /** Small numbers after a valid version byte get further into a record than uniform noise. */
  @Test
  void seededNoiseDecodesOrIsRefused() {
    Random random = new Random(1);
    for (int i = 0; i < 50_000; i++) {
      byte[] input = new byte[2 + random.nextInt(30)];
      for (int at = 0; at < input.length; at++) {
        input[at] = (byte) random.nextInt(random.nextInt(4) == 0 ? 256 : 3);
      }
      input[0] = (byte) i;
      input[1] = (byte) (i % DECODERS.size() == 2 ? 'O' : 1);
      anyBytesDecodeOrAreRefused(input);
    }
  }

  private static void decodeAndCutShard(Bytes value) {
    List<Piece> pieces = Shard.decode(3, value);
    for (Piece piece : pieces) {
      assertThat(piece.slice(piece.end() - 1, piece.end()).length()).isEqualTo(1);
    }
    assertThat(Shard.decode(3, Shard.encode(3, pieces))).hasSameSizeAs(pieces);
  }

  private static void decodeTransaction(Bytes value) {
    ByteBuf steps = Unpooled.buffer().writeIntLE(value.length()).writeBytes(value.array());
    Transaction.decode(steps, Unpooled.wrappedBuffer(new byte[100])).close();
  }
}
