package io.lazuli.protocol.handshake;

import static java.util.Objects.requireNonNull;

import io.lazuli.protocol.auth.AuthException;
import io.lazuli.protocol.auth.AuthMethod;
import io.lazuli.protocol.auth.ClientAuthenticator;
import io.lazuli.protocol.auth.ConnectionMode;
import io.lazuli.protocol.caps.Capabilities;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.entity.EntityAddress;
import io.lazuli.protocol.entity.EntityId;
import io.lazuli.protocol.entity.EntityName;
import io.lazuli.protocol.entity.EntityType;
import io.lazuli.protocol.frame.Tag;
import io.lazuli.protocol.message.Features;
import io.lazuli.protocol.messenger.CloseReason;
import io.lazuli.protocol.messenger.Peer;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Locale;
import java.util.Queue;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The side that dials: hello, authentication by each method in turn, signatures, identification.
 */
public final class DialHandshake extends Handshake {
  private final EntityId self;
  private final Supplier<EntityAddress> ownAddress;
  private final EntityType serverType;
  private final EntityAddress target;
  private final List<ConnectionMode> modes;
  private final ClientAuthenticator authenticator;
  private final Queue<AuthMethod> untried = new ArrayDeque<>();

  private AuthMethod method = AuthMethod.NONE;
  private ClientAuthenticator.@Nullable Handshake attempt;
  private String firstFailure = "";
  private long globalId;

  public DialHandshake(
      Link link,
      EntityId self,
      Supplier<EntityAddress> ownAddress,
      EntityType serverType,
      EntityAddress target,
      Modes modes,
      ClientAuthenticator authenticator) {
    super(link, self.type());
    this.self = self;
    this.ownAddress = ownAddress;
    this.serverType = serverType;
    this.target = target.withKind(EntityAddress.Kind.MSGR2);
    this.modes = modes.preferred(self.type(), serverType);
    this.authenticator = authenticator;
  }

  @Override
  void handle(Tag tag, Decoder in) {
    switch (tag) {
      case HELLO -> greeted(EntityType.ofCode(in.u8()));
      case AUTH_CHALLENGE -> {
        byte[] answer = requireNonNull(attempt).answer(in.bytes());
        link.send(Tag.AUTH_ANSWER, out -> out.bytes(answer));
        expectVerdict();
      }
      case AUTH_REFUSED -> refused(in);
      case AUTH_DONE -> accepted(in);
      case AUTH_SIGNATURE -> {
        verifySignature(in);
        identify();
      }
      case SERVER_IDENT -> identified(in);
      case MISSING_FEATURES ->
          throw in.malformed("the peer requires the features 0x" + Long.toHexString(in.u64()));
      default -> throw new IllegalStateException(tag + " is never expected");
    }
  }

  private void greeted(EntityType type) {
    if (type != serverType) {
      link.fail(
          CloseReason.Kind.REFUSED,
          "what listens there is of the type " + type.word() + ", not " + serverType.word());
      return;
    }
    untried.addAll(authenticator.methods());
    tryNextMethod("no method of authentication is allowed");
  }

  private void tryNextMethod(String whyNotThisOne) {
    while (!untried.isEmpty()) {
      method = untried.remove();
      try {
        attempt = authenticator.begin(serverType, method);
        byte[] request = attempt.request();
        link.send(
            Tag.AUTH_REQUEST,
            out ->
                out.u32(method.code())
                    .list(usableModes(modes, method), (item, mode) -> item.u32(mode.code()))
                    .bytes(request));
        expectVerdict();
        return;
      } catch (AuthException e) {
        if (e.errno() == Errno.EAGAIN) {
          throw e;
        }
        firstFailure = firstFailure.isEmpty() ? String.valueOf(e.getMessage()) : firstFailure;
      }
    }
    throw new AuthException(firstFailure.isEmpty() ? whyNotThisOne : firstFailure);
  }

  private void expectVerdict() {
    expect(Tag.AUTH_CHALLENGE, Tag.AUTH_REFUSED, Tag.AUTH_DONE);
  }

  private void refused(Decoder in) {
    in.skip(Integer.BYTES);
    int result = in.u32();
    List<AuthMethod> allowedMethods =
        in.list(Decoder::u32).stream().flatMap(code -> AuthMethod.ofCode(code).stream()).toList();
    List<ConnectionMode> allowedModes =
        in.list(Decoder::u32).stream()
            .flatMap(code -> ConnectionMode.ofCode(code).stream())
            .toList();
    untried.retainAll(allowedMethods);
    tryNextMethod(
        result == Errno.EOPNOTSUPP.result()
            ? ("it allows only the authentication "
                    + allowedMethods
                    + " and the modes "
                    + allowedModes)
                .toLowerCase(Locale.ROOT)
            : "it does not accept this name and key");
  }

  private void accepted(Decoder in) {
    globalId = in.u64();
    ConnectionMode mode =
        ConnectionMode.ofCode(in.u32())
            .filter(usableModes(modes, method)::contains)
            .orElseThrow(() -> new AuthException("the peer chose a mode that was not offered"));
    sign(mode, requireNonNull(attempt).finish(globalId, in.bytes()));
  }

  private void identify() {
    long number = ownType == EntityType.CLIENT ? globalId : self.number();
    link.send(
        Tag.CLIENT_IDENT,
        out -> {
          ownAddress.get().encodeAsVector(out);
          target.encode(out);
          out.u64(number).u64(1).u64(Features.CLIENT).u64(0).u64(FLAG_LOSSY).u64(0);
        });
    expect(Tag.SERVER_IDENT, Tag.MISSING_FEATURES);
  }

  private void identified(Decoder in) {
    List<EntityAddress> addresses = EntityAddress.decodeVector(in);
    if (addresses.stream().noneMatch(target::isSameProcess)) {
      link.fail(CloseReason.Kind.REFUSED, "another process listens there now");
      return;
    }
    EntityId id = new EntityId(serverType, in.u64());
    in.skip(Long.BYTES);
    EntityName name = new EntityName(serverType, Long.toString(id.number()));
    link.established(new Peer(id, name, 0, target, Capabilities.ALL, in.u64(), link.isLazuli()));
  }
}
