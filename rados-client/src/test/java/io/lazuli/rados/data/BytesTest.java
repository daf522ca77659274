package io.lazuli.rados.data;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.nio.charset.StandardCharsets;
import java.util.Random;
import org.junit.jupiter.api.Test;

class BytesTest {
  @Test
  void anyBytesSurviveBeingAName() {
    Random random = new Random(1);
    for (int i = 0; i < 20_000; i++) {
      byte[] bytes = new byte[random.nextInt(8)];
      random.nextBytes(bytes);
      assertThat(Bytes.of(Bytes.wrap(bytes).toUtf8()).toArray()).isEqualTo(bytes);
    }
  }

  @Test
  void textIsPlainUtf8() {
    String text = "é💀" + (char) 0xFFFD;
    assertThat(Bytes.of(text).toArray()).isEqualTo(text.getBytes(StandardCharsets.UTF_8));
    assertThat(Bytes.of(text).toUtf8()).isEqualTo(text);
    assertThatIllegalArgumentException().isThrownBy(() -> Bytes.of(String.valueOf((char) 0xD800)));
  }
}
