package io.lazuli.tools.rados.striper;

/**
 * How bytes are dealt to pieces: {@code unitBytes} at a time to {@code width} pieces in turn, until
 * those hold {@code pieceBytes} each and the next set of pieces begins.
 */
record Layout(long unitBytes, long width, long pieceBytes) {
  static final Layout DEFAULT = new Layout(4 << 20, 1, 4 << 20);

  private static final long MAX_FIELD = Integer.MAX_VALUE;

  /** A run of bytes that lies in one piece. */
  record Run(long piece, long offset, int length) {}

  boolean isValid() {
    return unitBytes > 0
        && width > 0
        && width <= MAX_FIELD
        && pieceBytes >= unitBytes
        && pieceBytes <= MAX_FIELD
        && pieceBytes % unitBytes == 0;
  }

  /** The run that starts at a position, cut to a length. */
  Run runAt(long position, long maxLength) {
    long set = position / setBytes();
    long unit = position % setBytes() / unitBytes;
    long inUnit = position % unitBytes;
    return new Run(
        set * width + unit % width,
        unit / width * unitBytes + inUnit,
        (int) Math.min(maxLength, unitBytes - inUnit));
  }

  /** No piece from this number on holds any of so many bytes. */
  long piecesOf(long size) {
    long rest = size % setBytes();
    return size / setBytes() * width + Math.min(width, (rest + unitBytes - 1) / unitBytes);
  }

  /** How many of an object's first {@code size} bytes lie in a piece. */
  long bytesIn(long piece, long size) {
    long inSet = Math.max(0, Math.min(setBytes(), size - piece / width * setBytes()));
    long stripeBytes = unitBytes * width;
    long inLastStripe = inSet % stripeBytes - piece % width * unitBytes;
    return inSet / stripeBytes * unitBytes + Math.max(0, Math.min(unitBytes, inLastStripe));
  }

  private long setBytes() {
    return pieceBytes * width;
  }
}
