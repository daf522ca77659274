package io.lazuli.protocol.cephx.ticket;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lazuli.protocol.auth.AuthException;
import io.lazuli.protocol.auth.CryptoKey;
import io.lazuli.protocol.auth.KeyType;
import java.security.GeneralSecurityException;
import java.time.Instant;
import java.util.Arrays;
import java.util.HexFormat;
import org.junit.jupiter.api.Test;

class SealTest {
  private static final HexFormat HEX = HexFormat.of();

  @Test
  void aes256kOpensTheSamplesOfRfc8009() throws GeneralSecurityException {
    byte[] base = HEX.parseHex("6D404D37FAF79F9DF0D33568D320669800EB4836472EA8A026D16B7182460C52");
    Aes256k cipher = new Aes256k(new CryptoKey(KeyType.AES256K, base, Instant.EPOCH), 2);

    byte[] shortOfABlock =
        HEX.parseHex(
            "4ED7B37C2BCAC8F74F23C1CF07E62BC7B75FB3F637B9"
                + "F559C7F664F69EAB7B6092237526EA0D1F61CB20D69D10F2");
    byte[] wholeBlock =
        HEX.parseHex(
            "BC47FFEC7998EB91E8115CF8D19DAC4BBBE2E163E87DD37F49BECA92027764F6"
                + "8CF51F14D798C2273F35DF574D1F932E40C4FF255B36A266");

    assertThat(cipher.decrypt(shortOfABlock)).asHexString().isEqualTo("000102030405");
    assertThat(cipher.decrypt(wholeBlock))
        .asHexString()
        .isEqualTo("000102030405060708090A0B0C0D0E0F");
  }

  @Test
  void anAes256kSealRefusesEveryChangeAndEveryOtherUse() {
    CryptoKey key = CryptoKey.fromBase64(CryptoKey.generate(KeyType.AES256K).toBase64());
    byte[] sealed = Seal.SESSION_KEY.close(key, out -> out.u64(42));

    assertThat(Seal.SESSION_KEY.open(key, sealed).u64()).isEqualTo(42);
    assertRefused(Seal.SERVICE_ANSWER, key, sealed);
    for (int i = 0; i < sealed.length; i++) {
      byte[] changed = sealed.clone();
      changed[i] ^= 1;
      assertRefused(Seal.SESSION_KEY, key, changed);
      assertRefused(Seal.SESSION_KEY, key, Arrays.copyOf(sealed, i));
    }
  }

  private static void assertRefused(Seal seal, CryptoKey key, byte[] sealed) {
    assertThatThrownBy(() -> seal.open(key, sealed)).isInstanceOf(AuthException.class);
  }
}
