package io.lazuli.tests.block;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.DataInputStream;
import java.io.IOException;
import java.net.Socket;
import java.net.SocketAddress;
import java.nio.ByteBuffer;

/** Speaks NBD byte by byte, with simple replies, to send what no real client would. */
final class RawNbdClient implements AutoCloseable {
  static final int READ = 0;
  static final int WRITE = 1;
  static final int DISCONNECT = 2;
  static final int TRIM = 4;
  static final int WRITE_ZEROES = 6;
  static final int ACK = 1;

  private static final int GO = 7;

  private final Socket socket = new Socket();
  private final DataInputStream in;

  RawNbdClient(SocketAddress server) throws IOException {
    socket.connect(server);
    socket.setSoTimeout(120_000);
    socket.setTcpNoDelay(true);
    in = new DataInputStream(socket.getInputStream());
    assertThat(new String(in.readNBytes(18), UTF_8)).startsWith("NBDMAGICIHAVEOPT");
    send(ByteBuffer.allocate(4).putInt(3).array());
  }

  /** Gives the type of the option's last reply. */
  int option(int code, byte[] body) throws IOException {
    send(
        ByteBuffer.allocate(16 + body.length)
            .put("IHAVEOPT".getBytes(UTF_8))
            .putInt(code)
            .putInt(body.length)
            .put(body)
            .array());
    while (true) {
      in.skipNBytes(8);
      assertThat(in.readInt()).isEqualTo(code);
      int type = in.readInt();
      in.skipNBytes(in.readInt());
      if (type == ACK || type < 0) {
        return type;
      }
    }
  }

  int go(String export) throws IOException {
    byte[] name = export.getBytes(UTF_8);
    return option(GO, ByteBuffer.allocate(6 + name.length).putInt(name.length).put(name).array());
  }

  void request(int flags, int type, long offset, int length) throws IOException {
    send(
        ByteBuffer.allocate(28)
            .putInt(0x25609513)
            .putShort((short) flags)
            .putShort((short) type)
            .putLong(7)
            .putLong(offset)
            .putInt(length)
            .array());
  }

  /** Gives the error of the next reply. */
  int reply() throws IOException {
    assertThat(in.readInt()).isEqualTo(0x67446698);
    int error = in.readInt();
    assertThat(in.readLong()).isEqualTo(7);
    return error;
  }

  int command(int flags, int type, long offset, int length) throws IOException {
    request(flags, type, offset, length);
    return reply();
  }

  int write(long offset, byte[] data) throws IOException {
    request(0, WRITE, offset, data.length);
    send(data);
    return reply();
  }

  byte[] read(long offset, int length) throws IOException {
    assertThat(command(0, READ, offset, length)).isZero();
    return receive(length);
  }

  void send(byte[] bytes) throws IOException {
    socket.getOutputStream().write(bytes);
  }

  byte[] receive(int length) throws IOException {
    return in.readNBytes(length);
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }
}
