package io.lazuli.block.format;

import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.block.format.Layout.Piece;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;

class LayoutTest {
  @Test
  void stripeUnitsGoRoundTheObjectsOfAPeriod() {
    assertThat(new Layout(12, 1024, 3).pieces(11 * 1024 + 1000, 1100))
        .containsExactly(
            new Piece(12_264, 2, 4072, 24),
            new Piece(12_288, 3, 0, 1024),
            new Piece(13_312, 4, 0, 52));
  }

  @Test
  void everyViewOfALayoutAgreesWithItsPieces() {
    Random random = new Random(1);
    for (int round = 0; round < 2000; round++) {
      Layout layout = new Layout(12, 512 << random.nextInt(4), 1 + random.nextInt(4));
      long size = random.nextBoolean() ? random.nextInt(60_000) : 512L * random.nextInt(120);
      Map<Long, Integer> lengths = new HashMap<>();
      for (Piece piece : layout.pieces(0, size)) {
        assertThat(piece.objectOffset()).isEqualTo(lengths.getOrDefault(piece.object(), 0));
        assertThat(layout.piecesOfObject(piece.object(), piece.objectOffset() + piece.length()))
            .endsWith(piece);
        lengths.merge(piece.object(), piece.length(), Integer::sum);
      }
      assertThat(layout.objectCount(size)).isEqualTo(lengths.size());
      for (long object = 0; object < lengths.size() + 5; object++) {
        assertThat(layout.bytesBefore(object, size)).isEqualTo(lengths.getOrDefault(object, 0));
      }
    }
  }
}
