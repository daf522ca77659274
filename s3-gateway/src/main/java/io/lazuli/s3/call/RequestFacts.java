package io.lazuli.s3.call;

import io.lazuli.s3.access.Facts;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.util.NetUtil;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The condition keys of a request. */
final class RequestFacts implements Facts {
  private static final String EXISTING_TAG = "s3:existingobjecttag/";
  private static final String REQUEST_TAG = "s3:requestobjecttag/";

  private final Call call;
  private final Question question;
  private final Instant now;

  RequestFacts(Call call, Question question, Instant now) {
    this.call = call;
    this.question = question;
    this.now = now;
  }

  @Override
  public List<String> valuesOf(String key) {
    String name = key.toLowerCase(Locale.ROOT);
    if (name.equals("s3:requestobjecttagkeys")) {
      return List.copyOf(question.requested().values().keySet());
    }
    String value;
    if (name.startsWith(EXISTING_TAG)) {
      value = question.existing().values().get(key.substring(EXISTING_TAG.length()));
    } else if (name.startsWith(REQUEST_TAG)) {
      value = question.requested().values().get(key.substring(REQUEST_TAG.length()));
    } else {
      value = valueOf(name);
    }
    return value == null ? List.of() : List.of(value);
  }

  private @Nullable String valueOf(String name) {
    String user = call.userId();
    HttpHeaders http = call.exchange().headers();
    return switch (name) {
      case "aws:sourceip" -> NetUtil.toAddressString(call.exchange().client());
      case "aws:securetransport" -> String.valueOf(call.exchange().isSecure());
      case "aws:currenttime" -> now.truncatedTo(ChronoUnit.SECONDS).toString();
      case "aws:epochtime" -> String.valueOf(now.getEpochSecond());
      case "aws:referer" -> http.get("referer");
      case "aws:useragent" -> http.get("user-agent");
      case "aws:userid", "aws:username", "aws:principalaccount" -> user;
      case "aws:principalarn" -> user == null ? null : "arn:aws:iam:::user/" + user;
      case "s3:signatureversion" -> user == null ? null : call.signed().version();
      case "s3:authtype" -> user == null ? null : call.signed().style();
      case "s3:versionid" -> question.versionId();
      case "s3:prefix" -> question.key().isEmpty() ? question.prefix() : null;
      case "s3:delimiter", "s3:max-keys" -> call.target().get(name.substring("s3:".length()));
      case "s3:if-match", "s3:if-none-match" -> call.headers().get(name.substring("s3:".length()));
      default ->
          name.startsWith("s3:x-amz-") ? call.headers().get(name.substring("s3:".length())) : null;
    };
  }
}
