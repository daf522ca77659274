package io.lazuli.protocol.auth;

import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;

/** The kinds of cephx key. A holder's session keys are of the kind of its own key. */
public enum KeyType {
  /** AES-128 in CBC mode, which every Ceph client knows. */
  AES(1, 16),
  /** AES-256 with HMAC-SHA384, as in RFC 8009. Ceph 16 and 18 cannot read such a key. */
  AES256K(2, 32);

  private final int code;
  private final int secretBytes;

  KeyType(int code, int secretBytes) {
    this.code = code;
    this.secretBytes = secretBytes;
  }

  /** The type that Ceph's {@code --key-type} names with this word. */
  public static Optional<KeyType> named(String word) {
    return Arrays.stream(values()).filter(type -> type.word().equalsIgnoreCase(word)).findFirst();
  }

  static Optional<KeyType> ofCode(int code) {
    return Arrays.stream(values()).filter(type -> type.code == code).findFirst();
  }

  public String word() {
    return name().toLowerCase(Locale.ROOT);
  }

  int code() {
    return code;
  }

  int secretBytes() {
    return secretBytes;
  }
}
