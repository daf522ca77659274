package io.lazuli.protocol.cephx.ticket;

import io.lazuli.protocol.auth.CryptoKey;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import java.nio.ByteBuffer;
import java.util.function.Consumer;

/** Random challenges, and the proof that one holds a key. */
public final class Challenges {
  private Challenges() {}

  /** Never zero, which Ceph takes for no challenge at all. */
  public static long next() {
    return ByteBuffer.wrap(CryptoKey.randomBytes(Long.BYTES)).getLong() | 1;
  }

  /** What only a holder of the key can make of two challenges. */
  public static long proof(CryptoKey key, long serverChallenge, long clientChallenge) {
    Consumer<Encoder> both = out -> out.u64(serverChallenge).u64(clientChallenge);
    byte[] digest =
        switch (key.type()) {
          case AES -> Encoder.toBytes(out -> out.bytes(Seal.LOGIN_PROOF.close(key, both)));
          case AES256K -> key.sign(Encoder.toBytes(both));
        };
    Decoder words = Decoder.of(digest, "proof");
    long proof = 0;
    while (words.remaining() >= Long.BYTES) {
      proof ^= words.u64();
    }
    return proof;
  }
}
