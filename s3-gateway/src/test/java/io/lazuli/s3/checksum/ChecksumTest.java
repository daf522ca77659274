package io.lazuli.s3.checksum;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class ChecksumTest {
  private static final byte[] DIGITS = "123456789".getBytes(UTF_8);

  @Test
  void crcsGiveThePublishedCheckValues() {
    assertThat(Hashes.hex(Algorithm.CRC32.start().digest(DIGITS))).isEqualTo("cbf43926");
    assertThat(Hashes.hex(Algorithm.CRC32C.start().digest(DIGITS))).isEqualTo("e3069283");
    assertThat(Hashes.hex(Algorithm.CRC64NVME.start().digest(DIGITS)))
        .isEqualTo("ae8b14860a799888");
  }

  @Property(tries = 200, seed = "9")
  void theCrcsOfPartsGiveThatOfTheWhole(@ForAll byte[] first, @ForAll byte[] second) {
    byte[] whole = ByteBuffer.allocate(first.length + second.length).put(first).put(second).array();
    for (Algorithm crc : List.of(Algorithm.CRC32, Algorithm.CRC32C, Algorithm.CRC64NVME)) {
      assertThat(of(crc, first).followedBy(of(crc, second), second.length))
          .isEqualTo(of(crc, whole));
    }
  }

  private static Checksum of(Algorithm algorithm, byte[] bytes) {
    return Checksum.of(algorithm, algorithm.start().digest(bytes));
  }
}
