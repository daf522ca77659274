package io.lazuli.bluestore;

import com.code_intelligence.jazzer.junit.FuzzTest;

/**
 * Jazzer's search of the metadata decoders; docs/write-path.md has the command. It is not part of
 * the test run, because Jazzer's agent would stay in the JVM and slow every later test.
 */
class DecoderSearch {
  @FuzzTest(maxDuration = "20s")
  void metadata(byte[] input) {
    DecoderFuzzTest.anyBytesDecodeOrAreRefused(input);
  }
}
