package io.lazuli.bluestore;

/**
 * What is stored about a collection.
 *
 * @param bits how many low bits of an object's hash must equal the collection's seed, 0 to 32
 * @param compression which new data is compressed
 */
public record CollectionInfo(int bits, Compression compression) {
  /** A pool's {@code compression_mode}. Data stays compressed only where that saves space. */
  public enum Compression {
    /** Never. */
    NONE,
    /** Only objects hinted to be compressible. */
    PASSIVE,
    /** All but objects hinted to be incompressible. */
    AGGRESSIVE,
    /** Always. */
    FORCE
  }
}
