package io.lazuli.tools.rados;

import io.lazuli.rados.data.Bytes;
import java.util.Arrays;
import java.util.HexFormat;

/** Bytes in the form of {@code hexdump -C}, which the stock tool prints. */
final class HexDump {
  private static final int ROW = 16;
  private static final int TEXT_COLUMN = 60;
  private static final HexFormat HEX = HexFormat.of();

  private HexDump() {}

  static boolean isPrintable(Bytes bytes) {
    for (byte b : bytes.toArray()) {
      if (!isPrintable(b)) {
        return false;
      }
    }
    return true;
  }

  private static boolean isPrintable(byte b) {
    return b >= ' ' && b <= '~';
  }

  static String of(Bytes value) {
    byte[] bytes = value.toArray();
    StringBuilder dump = new StringBuilder();
    boolean repeating = false;
    for (int start = 0; start < bytes.length; start += ROW) {
      int end = Math.min(bytes.length, start + ROW);
      boolean repeats =
          start > 0
              && end < bytes.length
              && Arrays.equals(bytes, start - ROW, start, bytes, start, end);
      if (!repeats) {
        dump.append(row(bytes, start, end));
      } else if (!repeating) {
        dump.append("*\n");
      }
      repeating = repeats;
    }
    return bytes.length == 0 ? "" : dump + HEX.toHexDigits(bytes.length) + "\n";
  }

  private static String row(byte[] bytes, int start, int end) {
    StringBuilder row = new StringBuilder(HEX.toHexDigits(start));
    for (int i = start; i < end; i++) {
      row.append(i % (ROW / 2) == 0 ? "  " : " ").append(HEX.toHexDigits(bytes[i]));
    }
    row.append(" ".repeat(TEXT_COLUMN - row.length())).append('|');
    for (int i = start; i < end; i++) {
      row.append(isPrintable(bytes[i]) ? (char) bytes[i] : '.');
    }
    return row.append("|\n").toString();
  }
}
