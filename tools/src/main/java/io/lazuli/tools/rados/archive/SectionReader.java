package io.lazuli.tools.rados.archive;

import io.lazuli.protocol.encoding.DecodeException;
import io.lazuli.protocol.encoding.Decoder;
import java.io.IOException;
import java.io.InputStream;

/** Reads the framing of an export. Anything that does not fit is a {@link DecodeException}. */
final class SectionReader {
  private static final int START_BYTES = 16;
  private static final int MAX_SECTION_BYTES = 256 << 20;

  private final InputStream in;
  private byte[] body = new byte[0];
  private long position;

  SectionReader(InputStream in) {
    this.in = in;
  }

  void readStart() throws IOException {
    Decoder start = Decoder.of(in.readNBytes(START_BYTES), "start");
    if (start.remaining() < START_BYTES || start.u32() != Section.FILE_MAGIC) {
      throw new DecodeException("it was not written by 'rados export'");
    }
    int version = start.u32();
    if (version != Section.FILE_VERSION
        || start.u32() != Section.HEADER_BYTES
        || start.u32() != Section.FOOTER_BYTES) {
      throw new DecodeException("its format, of version " + version + ", is unknown");
    }
    position = START_BYTES;
  }

  Section next() throws IOException {
    Decoder header = Decoder.of(read(Section.HEADER_BYTES), "section header");
    header.begin("section header", 1);
    int magic = header.u16();
    int code = header.u8();
    int codeAgain = header.u8();
    long length = header.u64();
    if (magic != Section.HEADER_MAGIC
        || code != codeAgain
        || length < 0
        || length > MAX_SECTION_BYTES) {
      throw new DecodeException("a section's header is damaged");
    }
    body = read((int) length);
    if (length > 0
        && Decoder.of(read(Section.FOOTER_BYTES), "section footer")
                .versioned("section footer", 1, (footer, version) -> footer.u32())
            != Section.FOOTER_MAGIC) {
      throw new DecodeException("a section's footer is damaged");
    }
    return Section.ofCode(code);
  }

  /** The contents of the section that {@link #next} returned. */
  Decoder contents(int understoodVersion) {
    Decoder contents = Decoder.of(body, "section");
    contents.begin("section", understoodVersion);
    return contents;
  }

  int contentBytes() {
    return body.length;
  }

  /** How many bytes have been read. */
  long position() {
    return position;
  }

  private byte[] read(int count) throws IOException {
    byte[] bytes = in.readNBytes(count);
    position += bytes.length;
    if (bytes.length < count) {
      throw new DecodeException("it ends too early");
    }
    return bytes;
  }
}
