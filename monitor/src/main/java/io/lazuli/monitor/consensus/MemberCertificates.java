package io.lazuli.monitor.consensus;

import io.lazuli.protocol.auth.CryptoKey;
import io.lazuli.protocol.encoding.Encoder;
import java.io.ByteArrayInputStream;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.MessageDigest;
import java.security.PublicKey;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.security.spec.ECGenParameterSpec;
import java.util.Arrays;
import java.util.HexFormat;
import javax.net.ssl.KeyManager;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.X509ExtendedTrustManager;

/**
 * Mutual TLS between monitors without a certificate authority. At each start a monitor makes a key
 * pair, and puts the HMAC of its public key, under the key {@code mon.}, where a certificate has
 * its signature. TLS proves that the peer holds the private key, and the HMAC that it is a monitor.
 */
final class MemberCertificates extends X509ExtendedTrustManager {
  private static final int INTEGER = 0x02;
  private static final int BIT_STRING = 0x03;
  private static final int UTF8_STRING = 0x0c;
  private static final int UTC_TIME = 0x17;
  private static final int SEQUENCE = 0x30;
  private static final int SET = 0x31;
  private static final byte[] ECDSA_WITH_SHA256 = HexFormat.of().parseHex("06082a8648ce3d040302");
  private static final byte[] COMMON_NAME = HexFormat.of().parseHex("0603550403");

  private final CryptoKey monitorKey;

  MemberCertificates(CryptoKey monitorKey) {
    this.monitorKey = monitorKey;
  }

  /** A fresh key pair with its certificate. */
  KeyManager newIdentity() {
    try {
      KeyPairGenerator generator = KeyPairGenerator.getInstance("EC");
      generator.initialize(new ECGenParameterSpec("secp256r1"));
      KeyPair keys = generator.generateKeyPair();
      X509Certificate certificate =
          (X509Certificate)
              CertificateFactory.getInstance("X.509")
                  .generateCertificate(new ByteArrayInputStream(certificateOf(keys.getPublic())));
      return new SingleKeyManager(keys.getPrivate(), certificate);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("this Java runtime cannot make an elliptic-curve key", e);
    }
  }

  /** The smallest X.509 certificate there is. Nobody looks at its names and dates. */
  private byte[] certificateOf(PublicKey key) {
    byte[] algorithm = der(SEQUENCE, ECDSA_WITH_SHA256);
    byte[] name = der(SEQUENCE, der(SET, der(SEQUENCE, COMMON_NAME, text(UTF8_STRING, "mon"))));
    byte[] validity =
        der(SEQUENCE, text(UTC_TIME, "700101000000Z"), text(UTC_TIME, "491231235959Z"));
    byte[] body =
        der(
            SEQUENCE,
            der(INTEGER, new byte[] {1}),
            algorithm,
            name,
            validity,
            name,
            key.getEncoded());
    return der(SEQUENCE, body, algorithm, der(BIT_STRING, new byte[1], vouchFor(key)));
  }

  private byte[] vouchFor(PublicKey key) {
    return monitorKey.sign(Encoder.toBytes(out -> out.string("raft member").raw(key.getEncoded())));
  }

  private void check(X509Certificate[] chain) throws CertificateException {
    if (chain.length != 1
        || !MessageDigest.isEqual(chain[0].getSignature(), vouchFor(chain[0].getPublicKey()))) {
      throw new CertificateException("the peer does not hold this cluster's key 'mon.'");
    }
  }

  private static byte[] text(int tag, String text) {
    return der(tag, text.getBytes(StandardCharsets.US_ASCII));
  }

  /** A value of less than 256 bytes. */
  private static byte[] der(int tag, byte[]... parts) {
    int length = Arrays.stream(parts).mapToInt(part -> part.length).sum();
    return Encoder.toBytes(
        out -> {
          out.u8(tag);
          if (length >= 0x80) {
            out.u8(0x81);
          }
          out.u8(length);
          Arrays.stream(parts).forEach(out::raw);
        });
  }

  @Override
  public X509Certificate[] getAcceptedIssuers() {
    return new X509Certificate[0];
  }

  @Override
  public void checkClientTrusted(X509Certificate[] chain, String type) throws CertificateException {
    check(chain);
  }

  @Override
  public void checkClientTrusted(X509Certificate[] chain, String type, Socket socket)
      throws CertificateException {
    check(chain);
  }

  @Override
  public void checkClientTrusted(X509Certificate[] chain, String type, SSLEngine engine)
      throws CertificateException {
    check(chain);
  }

  @Override
  public void checkServerTrusted(X509Certificate[] chain, String type) throws CertificateException {
    check(chain);
  }

  @Override
  public void checkServerTrusted(X509Certificate[] chain, String type, Socket socket)
      throws CertificateException {
    check(chain);
  }

  @Override
  public void checkServerTrusted(X509Certificate[] chain, String type, SSLEngine engine)
      throws CertificateException {
    check(chain);
  }
}
