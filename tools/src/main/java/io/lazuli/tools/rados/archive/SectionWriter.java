package io.lazuli.tools.rados.archive;

import io.lazuli.protocol.encoding.Encoder;
import java.io.IOException;
import java.io.OutputStream;
import java.util.function.Consumer;

/** Writes the framing of an export. */
final class SectionWriter {
  private final OutputStream out;

  SectionWriter(OutputStream out) throws IOException {
    this.out = out;
    out.write(
        Encoder.toBytes(
            start ->
                start
                    .u32(Section.FILE_MAGIC)
                    .u32(Section.FILE_VERSION)
                    .u32(Section.HEADER_BYTES)
                    .u32(Section.FOOTER_BYTES)));
  }

  /** A section without contents has no footer either. */
  void mark(Section section) throws IOException {
    writeHeader(section, 0);
  }

  void write(Section section, int version, Consumer<Encoder> contents) throws IOException {
    byte[] body = Encoder.toBytes(whole -> whole.versioned(version, 1, contents));
    writeHeader(section, body.length);
    out.write(body);
    out.write(
        Encoder.toBytes(
            whole -> whole.versioned(1, 1, footer -> footer.u32(Section.FOOTER_MAGIC))));
  }

  private void writeHeader(Section section, long length) throws IOException {
    out.write(
        Encoder.toBytes(
            whole ->
                whole.versioned(
                    1,
                    1,
                    header ->
                        header
                            .u16(Section.HEADER_MAGIC)
                            .u8(section.code())
                            .u8(section.code())
                            .u64(length))));
  }
}
