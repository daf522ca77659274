package io.lazuli.protocol.encoding;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;

class DecoderTest {
  @Test
  void fieldsOfANewerWriterAreSkipped() {
    Decoder in =
        Decoder.of(
            Encoder.toBytes(out -> out.versioned(3, 1, body -> body.u32(7).string("later")).u8(9)),
            "test");
    assertThat(in.<Integer>versioned("thing", 1, (body, version) -> body.u32())).isEqualTo(7);
    assertThat(in.u8()).isEqualTo(9);
  }

  @Test
  void incompatibleVersionIsNamed() {
    Decoder in = Decoder.of(Encoder.toBytes(out -> out.versioned(4, 3, body -> {})), "test");
    assertThatThrownBy(() -> in.begin("pool", 2))
        .hasMessage(
            "pool: version 4 needs a reader of version 3, and this one knows 2; upgrade Lazuli");
  }

  @Test
  void readingStopsAtTheEndOfAnEnvelope() {
    Decoder in =
        Decoder.of(Encoder.toBytes(out -> out.versioned(1, 1, body -> body.u32(7)).u64(0)), "test");
    assertThatThrownBy(() -> in.versioned("pool", 1, (body, version) -> body.u64()))
        .hasMessage("pool: needs 8 more bytes but has 4");
  }

  @Test
  void hugeLengthsAllocateNothing() {
    byte[] huge = {-1, -1, -1, -1, 0};
    assertThatThrownBy(() -> Decoder.of(huge, "name").bytes())
        .hasMessage("name: needs 4294967295 more bytes but has 1");
    assertThatThrownBy(() -> Decoder.of(huge, "keys").list(Decoder::u8))
        .hasMessage("keys: 4294967295 items cannot fit in 1 bytes");
  }

  @Test
  void nestingIsBounded() {
    Decoder in = Decoder.of(Encoder.toBytes(out -> nest(out, 100)), "test");
    assertThatThrownBy(() -> unnest(in)).hasMessage("level: nested deeper than 32");
  }

  private static void nest(Encoder out, int levels) {
    if (levels > 0) {
      out.sized(inner -> nest(inner, levels - 1));
    }
  }

  private static Object unnest(Decoder in) {
    return in.sized("level", DecoderTest::unnest);
  }
}
