package io.lazuli.bluestore.engine;

import static io.lazuli.bluestore.engine.TestStores.object;
import static io.lazuli.bluestore.model.Stores.writing;
import static io.lazuli.device.Blocks.BLOCK_BYTES;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.kv.Batch;
import io.lazuli.bluestore.kv.Column;
import io.lazuli.bluestore.metadata.Keys;
import io.lazuli.device.MemoryDisk;
import io.lazuli.device.SealedBlock;
import io.lazuli.zoned.TestDisk;
import io.lazuli.zoned.TestDisk.Form;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.util.Arrays;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Whichever structure a later release changes, this one refuses the store and writes nothing. */
class NewerFormatTest {
  private static final int ZONES = 32;
  private static final int MIB = 1 << 20;
  private static final int SEALED_BYTES = BLOCK_BYTES - Integer.BYTES;

  @ParameterizedTest
  @EnumSource
  void aStoreOfANewerFormatIsRefusedUntouched(Form form) throws IOException {
    TestDisk disk = TestDisk.create(form, ZONES, MIB, 1);
    try (BlueStore store = TestStores.withPool(disk.open())) {
      store.commit(writing(object("a"), 0, new byte[64 << 10])).join();
    }
    // A second start leaves an older superblock, which must not stand in for the newer one.
    try (BlueStore store = TestStores.open(disk.open())) {
      store.commit(writing(object("b"), 0, new byte[1])).join();
    }
    disk.medium().cutPower();

    expectRefusal(raised(disk, "LAZULI\0\0"), "device label has format 2");
    expectRefusal(raised(disk, "LZLSUPER"), "superblock has format 2");
    expectRefusal(raised(disk, "LZLJOURN"), "journal has format 2");
    expectRefusal(raised(disk, "LZW"), "write-ahead log has format 2");
    try (Mount mount = TestStores.mount(disk.open())) {
      Batch batch = new Batch();
      batch.put(Column.STORE, Keys.FORMAT.first(), Bytes.wrap(new byte[] {2}));
      mount.database().write(batch);
      mount.startWriting();
    }
    expectRefusal(disk.medium(), "version is 2");
  }

  /** Returns a copy of the disk on which the blocks with this magic have version 2. */
  private static MemoryDisk raised(TestDisk disk, String magic) {
    MemoryDisk copy = disk.medium().copy(1);
    for (long offset = 0; offset < (long) ZONES * MIB; offset += BLOCK_BYTES) {
      if (Arrays.equals(copy.peek(offset, magic.length()), magic.getBytes(US_ASCII))) {
        ByteBuf block = Unpooled.wrappedBuffer(copy.peek(offset, BLOCK_BYTES));
        if (magic.length() < Long.BYTES) {
          block.setByte(magic.length(), 2);
        } else {
          block
              .setShort(Long.BYTES, 2)
              .setInt(SEALED_BYTES, SealedBlock.checksum(block, 0, SEALED_BYTES));
        }
        copy.overwrite(offset, block.array());
      }
    }
    return copy;
  }

  private static void expectRefusal(MemoryDisk disk, String message) {
    long writes = disk.writes();
    assertThatThrownBy(() -> TestStores.open(TestDisk.open(disk)))
        .isInstanceOf(IOException.class)
        .hasMessageContaining(message);
    assertThatThrownBy(() -> TestStores.fsck(TestDisk.open(disk), true))
        .hasMessageContaining(message);
    assertThat(disk.writes()).isEqualTo(writes);
  }
}
