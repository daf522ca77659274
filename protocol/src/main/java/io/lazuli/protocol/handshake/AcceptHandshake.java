package io.lazuli.protocol.handshake;

import static java.util.Objects.requireNonNull;

import io.lazuli.protocol.auth.AuthException;
import io.lazuli.protocol.auth.AuthMethod;
import io.lazuli.protocol.auth.ConnectionMode;
import io.lazuli.protocol.auth.Identity;
import io.lazuli.protocol.auth.ServerAuthenticator;
import io.lazuli.protocol.encoding.DecodeException;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.entity.EntityAddress;
import io.lazuli.protocol.entity.EntityId;
import io.lazuli.protocol.entity.EntityType;
import io.lazuli.protocol.frame.Tag;
import io.lazuli.protocol.message.Features;
import io.lazuli.protocol.messenger.CloseReason;
import io.lazuli.protocol.messenger.Peer;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The side that was dialled: hello, authentication, signatures, identification. */
public final class AcceptHandshake extends Handshake {
  private static final Logger LOG = LoggerFactory.getLogger(AcceptHandshake.class);
  private static final int MAX_REQUESTS = 4;
  private static final Duration REFUSAL_LOG_INTERVAL = Duration.ofMillis(100);
  private static final AtomicLong NEXT_REFUSAL_LOG_NANOS = new AtomicLong(System.nanoTime());

  private final EntityId self;
  private final EntityAddress address;
  private final Modes modes;
  private final ServerAuthenticator authenticator;

  private EntityType peerType = EntityType.CLIENT;
  private int requests;
  private int methodCode;
  private ConnectionMode mode = ConnectionMode.CRC;
  private ServerAuthenticator.@Nullable Handshake attempt;
  private @Nullable Identity identity;

  public AcceptHandshake(
      Link link,
      EntityId self,
      EntityAddress address,
      Modes modes,
      ServerAuthenticator authenticator) {
    super(link, self.type());
    this.self = self;
    this.address = address;
    this.modes = modes;
    this.authenticator = authenticator;
  }

  @Override
  void handle(Tag tag, Decoder in) {
    switch (tag) {
      case HELLO -> {
        peerType = EntityType.ofCode(in.u8());
        expect(Tag.AUTH_REQUEST);
      }
      case AUTH_REQUEST -> beginAuthentication(in);
      case AUTH_ANSWER -> authenticate(in.bytes());
      case AUTH_SIGNATURE -> {
        verifySignature(in);
        expect(Tag.CLIENT_IDENT);
      }
      case CLIENT_IDENT -> identify(in);
      default -> throw new IllegalStateException(tag + " is never expected");
    }
  }

  private void beginAuthentication(Decoder in) {
    if (++requests > MAX_REQUESTS) {
      throw new AuthException("too many attempts to authenticate");
    }
    methodCode = in.u32();
    List<Integer> wanted = in.list(Decoder::u32);
    Optional<AuthMethod> method =
        AuthMethod.ofCode(methodCode).filter(authenticator.methods(peerType)::contains);
    List<ConnectionMode> usable =
        method.map(known -> usableModes(modes.allowed(peerType, ownType), known)).orElse(List.of());
    Optional<ConnectionMode> agreed =
        wanted.stream()
            .flatMap(code -> ConnectionMode.ofCode(code).stream())
            .filter(usable::contains)
            .findFirst();
    if (method.isEmpty() || agreed.isEmpty()) {
      refuse(Errno.EOPNOTSUPP);
      return;
    }
    mode = agreed.get();
    attempt = authenticator.begin(method.get());
    authenticate(in.bytes());
  }

  private void authenticate(byte[] payload) {
    CompletableFuture<ServerAuthenticator.Step> next;
    try {
      next = requireNonNull(attempt).next(payload);
    } catch (AuthException | DecodeException e) {
      next = CompletableFuture.failedFuture(e);
    }
    var unused =
        next.whenComplete(
            (step, failure) ->
                link.execute(
                    () -> {
                      if (failure != null) {
                        refuse(
                            failure instanceof CompletionException
                                ? requireNonNull(failure.getCause())
                                : failure);
                      } else if (step instanceof ServerAuthenticator.Challenge challenge) {
                        link.send(Tag.AUTH_CHALLENGE, out -> out.byteString(challenge.payload()));
                        expect(Tag.AUTH_ANSWER);
                      } else if (step instanceof ServerAuthenticator.Accepted accepted) {
                        accept(accepted);
                      }
                    }));
  }

  private void accept(ServerAuthenticator.Accepted accepted) {
    Identity proved = accepted.identity();
    if (peerType != EntityType.CLIENT && proved.name().type() != peerType) {
      refuse(new AuthException(proved.name() + " claims to be of the type " + peerType.word()));
      return;
    }
    identity = proved;
    link.send(
        Tag.AUTH_DONE,
        out -> out.u64(proved.globalId()).u32(mode.code()).byteString(accepted.payload()));
    sign(mode, accepted.secrets());
  }

  private void refuse(Throwable cause) {
    boolean isFinal =
        cause instanceof DecodeException
            || (cause instanceof AuthException refusal && refusal.errno() != Errno.EAGAIN);
    if (isFinal) {
      logRefusal(cause);
      refuse(Errno.EACCES);
    } else {
      // A closed connection is tried again; a refusal would be believed.
      link.fail(CloseReason.Kind.LOCAL, "cannot authenticate peers now: " + cause.getMessage());
    }
  }

  /** Strangers must not be able to fill the log. */
  private void logRefusal(Throwable cause) {
    long now = System.nanoTime();
    long next = NEXT_REFUSAL_LOG_NANOS.get();
    if (now - next >= 0
        && NEXT_REFUSAL_LOG_NANOS.compareAndSet(next, now + REFUSAL_LOG_INTERVAL.toNanos())) {
      LOG.info("refused {}: {}", link.remoteSocket(), cause.getMessage());
    }
  }

  private void refuse(Errno errno) {
    link.send(
        Tag.AUTH_REFUSED,
        out ->
            out.u32(methodCode)
                .u32(errno.result())
                .list(authenticator.methods(peerType), (item, method) -> item.u32(method.code()))
                .list(
                    modes.allowed(peerType, ownType), (item, allowed) -> item.u32(allowed.code())));
    expect(Tag.AUTH_REQUEST);
  }

  private void identify(Decoder in) {
    EntityAddress claimed = EntityAddress.decodeMsgr2(in);
    EntityAddress dialled = EntityAddress.decode(in);
    in.skip(2 * Long.BYTES); // The id that it claims, and a counter for resuming sessions.
    long features = in.u64();
    // Behind a wildcard or a forwarded port the IP address differs; the nonce names the process.
    boolean meantForUs = dialled.nonce() == address.nonce();
    link.send(
        Tag.SERVER_IDENT,
        out -> {
          (meantForUs ? dialled : address).encodeAsVector(out);
          out.u64(self.number()).u64(1).u64(Features.SERVER).u64(0).u64(FLAG_LOSSY).u64(0);
        });
    if (!meantForUs) {
      link.fail(CloseReason.Kind.LOCAL, "the peer wanted the earlier process " + dialled);
      return;
    }
    Identity proved = requireNonNull(identity);
    InetAddress seen = link.remoteSocket().getAddress();
    EntityAddress peerAddress =
        claimed.ip().isAnyLocalAddress()
            ? new EntityAddress(
                EntityAddress.Kind.ANY,
                new InetSocketAddress(seen, claimed.port()),
                claimed.nonce())
            : claimed;
    link.established(
        new Peer(
            idOf(proved),
            proved.name(),
            proved.globalId(),
            peerAddress,
            proved.caps().from(seen),
            features,
            link.isLazuli()));
  }

  private EntityId idOf(Identity proved) {
    if (peerType != EntityType.OSD) {
      return new EntityId(peerType, proved.globalId());
    }
    if (!proved.name().id().matches("0|[1-9]\\d{0,8}")) {
      throw new AuthException(proved.name() + " is not the name of an OSD");
    }
    return EntityId.osd(Integer.parseInt(proved.name().id()));
  }
}
