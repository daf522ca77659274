package io.lazuli.s3.api;

import static io.lazuli.s3.error.S3Error.ACCESS_FORBIDDEN;
import static io.lazuli.s3.error.S3Error.BAD_REQUEST;
import static io.lazuli.s3.error.S3Error.INSUFFICIENT_CAPACITY;
import static io.lazuli.s3.error.S3Error.INTERNAL_ERROR;
import static io.lazuli.s3.error.S3Error.SERVICE_UNAVAILABLE;
import static io.lazuli.s3.error.S3Exception.require;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.lazuli.protocol.config.Config;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.rados.error.RadosException;
import io.lazuli.s3.auth.Authenticator;
import io.lazuli.s3.auth.Signed;
import io.lazuli.s3.call.Call;
import io.lazuli.s3.call.Guard;
import io.lazuli.s3.call.Unsupported;
import io.lazuli.s3.catalog.Bucket;
import io.lazuli.s3.catalog.Buckets;
import io.lazuli.s3.data.MemoryBudget;
import io.lazuli.s3.error.S3Exception;
import io.lazuli.s3.http.Exchange;
import io.lazuli.s3.http.HttpServer;
import io.lazuli.s3.request.Target;
import io.lazuli.s3.settings.S3Settings;
import io.lazuli.s3.store.Store;
import io.lazuli.s3.text.Dates;
import io.lazuli.s3.text.HeaderText;
import io.lazuli.s3.text.XmlWriter;
import io.netty.handler.codec.http.HttpHeaders;
import java.io.IOException;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Takes a request through the steps that all operations share, and turns failures into errors. */
public final class S3Handler implements HttpServer.Handler {
  private record HttpDate(long second, String text) {}

  private static final Logger LOG = LoggerFactory.getLogger(S3Handler.class);
  private static final int MAX_MESSAGE_LENGTH = 1024;

  private final Store store;
  private final Authenticator authenticator;
  private final Routes routes;
  private final List<String> domains;
  private final MemoryBudget documents;
  private final AtomicLong requestIds = new AtomicLong(ThreadLocalRandom.current().nextLong());
  private volatile HttpDate date = new HttpDate(0, "");

  public S3Handler(Store store, Config config) {
    this.store = store;
    authenticator = new Authenticator(store.users()::byAccessKey, store.clock());
    routes = new Routes(store, authenticator);
    domains = HeaderText.items(config.get(S3Settings.DNS_NAMES).toLowerCase(Locale.ROOT));
    documents = new MemoryBudget(config.get(S3Settings.MEMORY) / 2);
  }

  @Override
  public void handle(Exchange exchange) {
    String id = HexFormat.of().withUpperCase().toHexDigits(requestIds.incrementAndGet());
    exchange
        .responseHeaders()
        .set("x-amz-request-id", id)
        .set("Date", now())
        .set("Server", "Lazuli");
    try {
      serve(exchange);
    } catch (S3Exception refusal) {
      refuse(exchange, id, refusal);
    } catch (IOException clientGone) {
      LOG.debug("{} broke off", describe(exchange, id), clientGone);
    } catch (RadosException e) {
      LOG.warn("{} failed: {}", describe(exchange, id), e.getMessage());
      refuse(exchange, id, translate(e));
    } catch (RuntimeException e) {
      LOG.error("{} failed", describe(exchange, id), e);
      refuse(exchange, id, internalError());
    }
    if (LOG.isDebugEnabled()) {
      LOG.debug("{}: {}", describe(exchange, id), exchange.status());
    }
  }

  private void serve(Exchange exchange) throws IOException {
    require(
        exchange.isWellFormed(),
        BAD_REQUEST,
        "The request is not HTTP, or its line or headers are too long.");
    HttpHeaders headers = exchange.headers();
    Target target = Target.parse(exchange.uri(), headers.get("host"), domains);
    Bucket bucket =
        target.bucket().isEmpty() ? null : store.buckets().find(target.bucket()).orElse(null);
    boolean isCorsAllowed = bucket != null && answerCors(exchange, bucket);
    if (exchange.method().equals("OPTIONS")) {
      preflight(exchange, bucket != null, isCorsAllowed);
      return;
    }
    Routes.Handler handler = routes.find(exchange.method(), target);
    Signed signed = authenticator.authenticate(exchange.method(), target, headers);
    Unsupported.refuse(headers);
    if (bucket != null) {
      Guard.expectOwner(headers.get("x-amz-expected-bucket-owner"), bucket);
    }
    try (Call call = new Call(exchange, target, signed, bucket, documents)) {
      handler.serve(call);
    }
  }

  private static boolean answerCors(Exchange exchange, Bucket bucket) {
    HttpHeaders headers = exchange.headers();
    String origin = headers.get("origin");
    return origin != null
        && bucket
            .configuration()
            .cors()
            .answer(
                origin,
                headers.get("access-control-request-method", exchange.method()),
                HeaderText.items(headers.get("access-control-request-headers")),
                exchange.responseHeaders());
  }

  private static void preflight(Exchange exchange, boolean bucketExists, boolean isAllowed) {
    require(
        exchange.headers().contains("origin")
            && exchange.headers().contains("access-control-request-method"),
        BAD_REQUEST,
        "A preflight request needs Origin and Access-Control-Request-Method.");
    if (!bucketExists) {
      throw Buckets.missing();
    }
    require(isAllowed, ACCESS_FORBIDDEN, "The bucket's CORS rules do not allow this request.");
    exchange.respond(200, new byte[0]);
  }

  private static S3Exception translate(RadosException failure) {
    return switch (failure.errno()) {
      case ENOSPC, EDQUOT -> new S3Exception(INSUFFICIENT_CAPACITY, "The cluster is full.");
      case ETIMEDOUT, ESHUTDOWN, EINTR ->
          new S3Exception(
              SERVICE_UNAVAILABLE, "The cluster did not answer in time; please try again.");
      default -> internalError();
    };
  }

  private static S3Exception internalError() {
    return new S3Exception(
        INTERNAL_ERROR, "The gateway's log has the cause, under this request's id.");
  }

  /** Once a response has begun, only its breaking off can tell the client. */
  private static void refuse(Exchange exchange, String id, S3Exception refusal) {
    if (exchange.status() != 0) {
      return;
    }
    String message = String.valueOf(refusal.getMessage());
    XmlWriter error =
        XmlWriter.plain("Error")
            .element("Code", refusal.error().code())
            .element(
                "Message",
                ByteString.printable(
                    message.substring(0, Math.min(message.length(), MAX_MESSAGE_LENGTH))))
            .element("RequestId", id);
    ReadOperations.withdrawObjectHeaders(exchange.responseHeaders());
    exchange.responseHeaders().set("Content-Type", "application/xml");
    exchange.respond(refusal.error().status(), error.finish().getBytes(UTF_8));
  }

  /** Leaves out the query, which may hold a signature. */
  private static String describe(Exchange exchange, String id) {
    return "request "
        + id
        + " ("
        + ByteString.printable(exchange.method() + " " + exchange.uri().split("\\?", 2)[0])
        + ")";
  }

  private String now() {
    Instant now = store.clock().instant();
    HttpDate known = date;
    if (known.second != now.getEpochSecond()) {
      known = new HttpDate(now.getEpochSecond(), Dates.http(now));
      date = known;
    }
    return known.text;
  }
}
