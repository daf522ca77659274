package io.lazuli.tools.cli;

import io.lazuli.protocol.config.Quantities;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads sizes as Ceph does: {@code 4096}, {@code 512M}, {@code 4GiB}, all in powers of 1024. */
public final class ByteSize implements ITypeConverter<Long> {
  @Override
  public Long convert(String text) {
    try {
      return Quantities.parseBytes(text);
    } catch (IllegalArgumentException e) {
      throw new TypeConversionException("'" + text + "' is not a size: " + e.getMessage());
    }
  }
}
