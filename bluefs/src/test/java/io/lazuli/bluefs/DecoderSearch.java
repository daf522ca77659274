package io.lazuli.bluefs;

import com.code_intelligence.jazzer.junit.FuzzTest;

/**
 * Jazzer's search of the label and journal decoders; docs/write-path.md has the command. It is not
 * part of the test run, because Jazzer's agent would stay in the JVM and slow every later test.
 */
class DecoderSearch {
  @FuzzTest(maxDuration = "15s")
  void label(byte[] changes) {
    DecoderFuzzTest.label(changes);
  }

  @FuzzTest(maxDuration = "15s")
  void journal(byte[] changes) {
    DecoderFuzzTest.journal(changes);
  }

  @FuzzTest(maxDuration = "15s")
  void edits(byte[] encoded) {
    DecoderFuzzTest.edits(encoded);
  }
}
