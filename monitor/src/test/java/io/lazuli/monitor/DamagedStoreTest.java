package io.lazuli.monitor;

import static io.lazuli.monitor.Monitors.ok;
import static io.lazuli.protocol.testing.Eventually.result;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lazuli.monitor.store.SealedFile;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.monclient.MonitorClient;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import org.apache.ratis.proto.RaftProtos.LogEntryProto;
import org.apache.ratis.proto.RaftProtos.StateMachineLogEntryProto;
import org.apache.ratis.thirdparty.com.google.protobuf.CodedInputStream;
import org.apache.ratis.thirdparty.com.google.protobuf.UnsafeByteOperations;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A monitor starts after a torn write, and never without a change that it acknowledged. */
class DamagedStoreTest {
  private static final byte[] HEADER = "RaftLog1".getBytes(ISO_8859_1);

  @TempDir Path folder;

  @Test
  void startsAgainWhenAPowerCutToreItsLastEntry() throws Exception {
    try (Monitors monitors = new Monitors(folder, "a")) {
      MonitorClient admin = monitors.admin();
      ok(admin, "config-key set", "key", "kept", "val", "yes");
      monitors.cutPower("a");
      Path segment = monitors.openSegmentOf("a");
      byte[] log = Files.readAllBytes(segment);
      byte[] startOfLongEntry = {100, 8, 1, 16, 42, 26};
      System.arraycopy(startOfLongEntry, 0, log, endOf(log), startOfLongEntry.length);
      Files.write(segment, log);

      result(monitors.start("a").serving());
      assertThat(ok(admin, "config-key get", "key", "kept")).isEqualTo("yes");
      ok(admin, "config-key set", "key", "later", "val", "yes");
      monitors.stop("a");
      monitors.start("a");
      assertThat(ok(admin, "config-key get", "key", "later")).isEqualTo("yes");
    }
  }

  @Test
  void refusesALogThatLacksAnAcknowledgedChangeAndLeavesItUntouched() throws Exception {
    try (Monitors monitors = new Monitors(folder, "a")) {
      MonitorClient admin = monitors.admin();
      for (String key : List.of("early", "middle", "newest")) {
        ok(admin, "config-key set", "key", key, "val", "yes");
      }
      monitors.cutPower("a");
      Path segment = monitors.openSegmentOf("a");
      byte[] log = Files.readAllBytes(segment);
      int newest = positionOf("newest", log);
      byte[] rottenMiddle = log.clone();
      rottenMiddle[positionOf("middle", log)] ^= 1;
      byte[] zeroedEnd = Arrays.copyOf(Arrays.copyOf(log, newest), log.length);

      for (byte[] damaged :
          List.of(new byte[0], Arrays.copyOf(log, newest), zeroedEnd, rottenMiddle)) {
        Files.write(segment, damaged);
        assertRefusedUntouched(monitors, "is damaged: it breaks off after entry");
      }

      Files.delete(monitors.folderOf("a").resolve("committed"));
      result(monitors.start("a").serving());
      assertThat(ok(admin, "config-key ls")).contains("early").doesNotContain("middle", "newest");
    }
  }

  @Test
  void refusesEachPartOfANewerFormatAndLeavesItUntouched() throws Exception {
    try (Monitors monitors = new Monitors(folder, "a")) {
      monitors.cutPower("a");
      Path segment = monitors.openSegmentOf("a");
      Consumer<Encoder> newer = out -> out.versioned(2, 2, body -> body.u64(0));
      String upgrade =
          "version 2 needs a reader of version 2, and this one knows 1; upgrade Lazuli";

      // In the reverse of the order in which they are read.
      Files.write(segment, segmentWith(Encoder.toBytes(newer)));
      assertRefusedUntouched(monitors, "change: " + upgrade);
      SealedFile.write(segment.getParent().resolveSibling("sm/snapshot.1_9"), newer);
      assertRefusedUntouched(monitors, "monitor state: " + upgrade);
      SealedFile.write(monitors.folderOf("a").resolve("committed"), newer);
      assertRefusedUntouched(monitors, "commit mark: " + upgrade);
      SealedFile.write(monitors.folderOf("a").resolve("global-ids"), newer);
      assertRefusedUntouched(monitors, "global ids: " + upgrade);
      SealedFile.write(monitors.folderOf("a").resolve("identity"), newer);
      assertRefusedUntouched(monitors, "monitor store: " + upgrade);
    }
  }

  private static void assertRefusedUntouched(Monitors monitors, String cause) throws IOException {
    Map<Path, ByteBuffer> before = contentsOf(monitors.folderOf("a"));
    assertThatThrownBy(() -> monitors.start("a")).hasMessageContaining(cause);
    assertThat(contentsOf(monitors.folderOf("a"))).isEqualTo(before);
  }

  private static Map<Path, ByteBuffer> contentsOf(Path store) throws IOException {
    Map<Path, ByteBuffer> contents = new HashMap<>();
    try (Stream<Path> files = Files.walk(store)) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        contents.put(file, ByteBuffer.wrap(Files.readAllBytes(file)));
      }
    }
    return contents;
  }

  /** Ratis's header, then one entry with its length before it and its CRC-32C after. */
  private static byte[] segmentWith(byte[] change) throws IOException {
    ByteArrayOutputStream entry = new ByteArrayOutputStream();
    LogEntryProto.newBuilder()
        .setTerm(1)
        .setStateMachineLogEntry(
            StateMachineLogEntryProto.newBuilder()
                .setLogData(UnsafeByteOperations.unsafeWrap(change)))
        .build()
        .writeDelimitedTo(entry);
    CRC32C crc = new CRC32C();
    crc.update(entry.toByteArray());
    return ByteBuffer.allocate(4096)
        .put(HEADER)
        .put(entry.toByteArray())
        .putInt((int) crc.getValue())
        .array();
  }

  private static int positionOf(String text, byte[] log) {
    return new String(log, ISO_8859_1).indexOf(text);
  }

  private static int endOf(byte[] log) throws IOException {
    CodedInputStream in = CodedInputStream.newInstance(log);
    in.skipRawBytes(HEADER.length);
    while (log[in.getTotalBytesRead()] != 0) {
      in.skipRawBytes(in.readRawVarint32() + Integer.BYTES);
    }
    return in.getTotalBytesRead();
  }
}
