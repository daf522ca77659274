package io.lazuli.bluefs;

import static io.lazuli.bluefs.TestFs.MIB;
import static io.lazuli.device.Blocks.BLOCK_BYTES;
import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.bluefs.catalog.Catalog;
import io.lazuli.bluefs.catalog.Edit;
import io.lazuli.bluefs.catalog.EditCodec;
import io.lazuli.bluefs.catalog.FileKind;
import io.lazuli.device.DamageException;
import io.lazuli.device.MemoryDisk;
import io.lazuli.device.SealedBlock;
import io.lazuli.zoned.TestDisk;
import io.lazuli.zoned.TestDisk.Form;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * Damage gives a named error, never a hang or a huge allocation. The fuzzed blocks get valid
 * checksums, so that the code behind those is reached. {@link DecoderSearch} looks for more inputs.
 */
class DecoderFuzzTest {
  private static final int CHECKED_BYTES = BLOCK_BYTES - 4;
  private static final List<Sample> SAMPLES = List.of(sample(Form.PLAIN), sample(Form.ZNS));

  private record Sample(MemoryDisk disk, List<Long> labels, List<Long> journal) {}

  private static Sample sample(Form form) {
    try {
      TestDisk disk = TestDisk.create(form, 24, MIB, 1);
      try (BlueFs fs = TestFs.format(disk.open())) {
        for (String name : List.of("a.sst", "b.log", "c")) {
          TestFs.write(fs, name, TestDatabase.value(1, 50));
        }
        fs.files().rename("c", "d");
        fs.files().delete("a.sst");
      }
      List<Long> journal = new ArrayList<>(TestFs.blocksStartingWith(disk.medium(), "LZLJOURN"));
      journal.addAll(TestFs.blocksStartingWith(disk.medium(), "LZLSUPER"));
      return new Sample(disk.medium(), TestFs.blocksStartingWith(disk.medium(), "LAZULI"), journal);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Stream<byte[]> seeds() {
    return IntStream.range(0, 300).mapToObj(seed -> TestDatabase.value(seed, 3 + 2 * (seed % 4)));
  }

  @Test
  void seededDamageToALabelMountsOrIsNamed() {
    seeds().forEach(DecoderFuzzTest::label);
  }

  @Test
  void seededDamageToTheJournalMountsOrIsNamed() {
    seeds().forEach(DecoderFuzzTest::journal);
  }

  @Test
  void seededNoiseDecodesAsEditsOrIsNamed() {
    seeds().forEach(DecoderFuzzTest::edits);
  }

  static void label(byte[] changes) {
    mountDamaged(changes, Sample::labels);
  }

  static void journal(byte[] changes) {
    mountDamaged(changes, Sample::journal);
  }

  static void edits(byte[] encoded) {
    Catalog catalog = new Catalog();
    catalog.apply(new Edit.Create("a", 0, FileKind.SMALL));
    catalog.apply(new Edit.Create("b", 1, FileKind.LOG));
    try {
      for (Edit edit : EditCodec.decode(Unpooled.wrappedBuffer(encoded))) {
        catalog.replay(edit);
      }
    } catch (DamageException e) {
      assertThat(e).hasMessageContaining("BlueFS journal");
    }
  }

  /** The first byte picks a block, and each following pair is a position in it and a new value. */
  private static void mountDamaged(byte[] changes, Function<Sample, List<Long>> blocks) {
    if (changes.length == 0) {
      return;
    }
    Sample sample = SAMPLES.get(changes[0] & 1);
    MemoryDisk disk = sample.disk.copy(1);
    long offset = blocks.apply(sample).get((changes[0] >> 1 & 0x7f) % blocks.apply(sample).size());
    ByteBuf block = Unpooled.wrappedBuffer(disk.peek(offset, BLOCK_BYTES));
    for (int i = 1; i + 1 < changes.length; i += 2) {
      block.setByte(changes[i] & 0x7f, changes[i + 1]);
    }
    disk.overwrite(
        offset, block.setInt(CHECKED_BYTES, SealedBlock.checksum(block, 0, CHECKED_BYTES)).array());
    try (BlueFs fs = BlueFs.mount(DeviceSet.of(TestDisk.open(disk)))) {
      assertThat(fs.check()).noneMatch(String::isBlank);
    } catch (IOException e) {
      assertThat(e.getMessage()).containsAnyOf("memory", "label", "superblock", "journal", "log");
    }
  }
}
