package io.lazuli.bluefs.catalog;

import static io.lazuli.device.Blocks.BLOCK_BYTES;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.lazuli.device.DamageException;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/** The stored form of edits: a type byte, then the fields. Numbers are unsigned LEB128. */
public final class EditCodec {
  public static final int MAX_PATH_BYTES = 255;

  private static final int MAKE_DIRECTORY = 1;
  private static final int REMOVE_DIRECTORY = 2;
  private static final int CREATE = 3;
  private static final int RENAME = 4;
  private static final int DELETE = 5;
  private static final int APPEND_INLINE = 6;
  private static final int APPEND = 7;
  private static final int TRIM = 8;
  private static final int MOVE = 9;

  private static final List<VolumeId> VOLUME_CODES =
      List.of(VolumeId.MAIN, VolumeId.DB, VolumeId.WAL);
  private static final List<FileKind> KIND_CODES =
      List.of(FileKind.LOG, FileKind.TABLE, FileKind.SMALL);
  private static final List<Lifetime> LIFETIME_CODES = List.of(Lifetime.SHORT, Lifetime.LONG);

  private EditCodec() {}

  /** Returns a heap buffer. */
  public static ByteBuf encode(List<Edit> edits) {
    ByteBuf out = Unpooled.buffer();
    for (Edit edit : edits) {
      encode(edit, out);
    }
    return out;
  }

  private static void encode(Edit edit, ByteBuf out) {
    if (edit instanceof Edit.MakeDirectory make) {
      writePath(out.writeByte(MAKE_DIRECTORY), make.path());
    } else if (edit instanceof Edit.RemoveDirectory remove) {
      writePath(out.writeByte(REMOVE_DIRECTORY), remove.path());
    } else if (edit instanceof Edit.Create create) {
      writePath(out.writeByte(CREATE), create.path())
          .writeLong(create.id())
          .writeByte(KIND_CODES.indexOf(create.kind()));
    } else if (edit instanceof Edit.Rename rename) {
      writePath(writePath(out.writeByte(RENAME), rename.from()), rename.to());
    } else if (edit instanceof Edit.Delete delete) {
      writePath(out.writeByte(DELETE), delete.path());
    } else if (edit instanceof Edit.AppendInline append) {
      writeNumber(out.writeByte(APPEND_INLINE).writeLong(append.id()), append.bytes().remaining())
          .writeBytes(append.bytes().duplicate());
    } else if (edit instanceof Edit.Append append) {
      writePieces(
          out.writeByte(APPEND)
              .writeLong(append.id())
              .writeByte(LIFETIME_CODES.indexOf(append.lifetime())),
          append.pieces());
    } else if (edit instanceof Edit.Trim trim) {
      writeNumber(out.writeByte(TRIM).writeLong(trim.id()), trim.length())
          .writeBoolean(trim.complete());
    } else if (edit instanceof Edit.Move move) {
      writePieces(
          writeNumber(out.writeByte(MOVE).writeLong(move.id()), move.offset()), move.pieces());
    }
  }

  public static List<Edit> decode(ByteBuf in) throws DamageException {
    List<Edit> edits = new ArrayList<>();
    try {
      while (in.isReadable()) {
        edits.add(decodeOne(in));
      }
    } catch (IndexOutOfBoundsException | IllegalArgumentException | ArithmeticException e) {
      throw new DamageException("the BlueFS journal holds a malformed edit: " + e.getMessage(), e);
    }
    return edits;
  }

  private static Edit decodeOne(ByteBuf in) {
    int type = in.readUnsignedByte();
    return switch (type) {
      case MAKE_DIRECTORY -> new Edit.MakeDirectory(readPath(in));
      case REMOVE_DIRECTORY -> new Edit.RemoveDirectory(readPath(in));
      case CREATE ->
          new Edit.Create(readPath(in), in.readLong(), KIND_CODES.get(in.readUnsignedByte()));
      case RENAME -> new Edit.Rename(readPath(in), readPath(in));
      case DELETE -> new Edit.Delete(readPath(in));
      case APPEND_INLINE ->
          new Edit.AppendInline(
              in.readLong(),
              ByteBuffer.wrap(ByteBufUtil.getBytes(in.readSlice(Math.toIntExact(readNumber(in))))));
      case APPEND ->
          new Edit.Append(in.readLong(), LIFETIME_CODES.get(in.readUnsignedByte()), readPieces(in));
      case TRIM -> new Edit.Trim(in.readLong(), readNumber(in), in.readBoolean());
      case MOVE -> new Edit.Move(in.readLong(), readNumber(in), readPieces(in));
      default -> throw new IllegalArgumentException("unknown type " + type);
    };
  }

  private static void writePieces(ByteBuf out, List<Piece> pieces) {
    writeNumber(out, pieces.size());
    for (Piece piece : pieces) {
      if (piece.volume() == VolumeId.MEMORY) {
        throw new IllegalStateException("the journal must not refer to " + piece);
      }
      writeNumber(
          writeNumber(
              out.writeByte(VOLUME_CODES.indexOf(piece.volume())), piece.offset() / BLOCK_BYTES),
          piece.length());
    }
  }

  private static List<Piece> readPieces(ByteBuf in) {
    List<Piece> pieces = new ArrayList<>();
    for (long count = readNumber(in); count > 0; count--) {
      pieces.add(
          new Piece(
              VOLUME_CODES.get(in.readUnsignedByte()),
              Math.multiplyExact(readNumber(in), BLOCK_BYTES),
              readNumber(in)));
    }
    return pieces;
  }

  private static ByteBuf writePath(ByteBuf out, String path) {
    byte[] bytes = path.getBytes(UTF_8);
    return out.writeByte(bytes.length).writeBytes(bytes);
  }

  private static String readPath(ByteBuf in) {
    return in.readSlice(in.readUnsignedByte()).toString(UTF_8);
  }

  private static ByteBuf writeNumber(ByteBuf out, long number) {
    long rest = number;
    for (; rest >= 0x80; rest >>>= 7) {
      out.writeByte((int) rest | 0x80);
    }
    return out.writeByte((int) rest);
  }

  private static long readNumber(ByteBuf in) {
    long number = 0;
    for (int shift = 0; shift < Long.SIZE - 1; shift += 7) {
      byte next = in.readByte();
      number |= (long) (next & 0x7f) << shift;
      if (next >= 0) {
        return number;
      }
    }
    throw new IllegalArgumentException("a number is too long");
  }
}
