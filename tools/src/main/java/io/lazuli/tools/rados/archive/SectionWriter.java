package io.lazuli.tools.rados.archive;

import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import io.lazuli.protocol.encoding.Encoder;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.util.function.Consumer;

/** Writes the framing of an export. */
final class SectionWriter {
  private final OutputStream out;

  /** Sections that belong together. */
  interface Group {
    void writeTo(SectionWriter out) throws IOException;
  }

  SectionWriter(OutputStream out) {
    this.out = out;
  }

  void start() throws IOException {
    out.write(
        Encoder.toBytes(
            start ->
                start
                    .u32(Section.FILE_MAGIC)
                    .u32(Section.FILE_VERSION)
                    .u32(Section.HEADER_BYTES)
                    .u32(Section.FOOTER_BYTES)));
  }

  /** Gathers the sections in a temporary file, and writes none of them if the group throws. */
  void writeWhole(Group group) throws IOException {
    try (FileChannel spool =
        FileChannel.open(
            Files.createTempFile("lazuli-export", null), READ, WRITE, DELETE_ON_CLOSE)) {
      group.writeTo(new SectionWriter(Channels.newOutputStream(spool)));
      Channels.newInputStream(spool.position(0)).transferTo(out);
    }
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
