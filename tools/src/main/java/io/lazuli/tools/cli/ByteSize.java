package io.lazuli.tools.cli;

import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads sizes as Ceph does: {@code 4096}, {@code 512M}, {@code 4GiB}, all in powers of 1024. */
public final class ByteSize implements ITypeConverter<Long> {
  private static final String PREFIXES = "KMGTPE";
  private static final Pattern SIZE = Pattern.compile("([0-9]+)(?:([KMGTPE])I?)?B?");

  @Override
  public Long convert(String text) {
    Matcher size = SIZE.matcher(text.toUpperCase(Locale.ROOT));
    if (!size.matches()) {
      throw new TypeConversionException("'" + text + "' is not a size such as 512M or 4G");
    }
    int power = size.group(2) == null ? 0 : PREFIXES.indexOf(size.group(2)) + 1;
    try {
      return Math.multiplyExact(Long.parseLong(size.group(1)), 1L << (10 * power));
    } catch (ArithmeticException | NumberFormatException e) {
      throw new TypeConversionException("'" + text + "' is more than 8 EiB");
    }
  }
}
