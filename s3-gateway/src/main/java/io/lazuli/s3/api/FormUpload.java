package io.lazuli.s3.api;

import static io.lazuli.s3.error.S3Error.INVALID_ARGUMENT;
import static io.lazuli.s3.error.S3Exception.require;

import io.lazuli.s3.access.AclParser;
import io.lazuli.s3.auth.Authenticator;
import io.lazuli.s3.auth.FormPolicy;
import io.lazuli.s3.auth.Payload;
import io.lazuli.s3.auth.Signed;
import io.lazuli.s3.call.Call;
import io.lazuli.s3.call.Guard;
import io.lazuli.s3.call.Unsupported;
import io.lazuli.s3.catalog.Bucket;
import io.lazuli.s3.model.Attributes;
import io.lazuli.s3.model.Part;
import io.lazuli.s3.model.Tags;
import io.lazuli.s3.model.Version;
import io.lazuli.s3.request.Form;
import io.lazuli.s3.request.Preconditions;
import io.lazuli.s3.store.Store;
import io.lazuli.s3.text.HeaderText;
import io.lazuli.s3.text.Percent;
import io.lazuli.s3.text.XmlWriter;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.HttpHeaders;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;

/** Putting an object from a browser's form. */
record FormUpload(Store store, Guard guard, Authenticator authenticator) {
  void post(Call request) throws IOException {
    Bucket bucket = request.bucket();
    Form form = Form.read(request.headers().get("content-type"), request.exchange().body());
    Map<String, String> fields = new HashMap<>(form.fields());
    String key = fields.getOrDefault("key", "").replace("${filename}", form.fileName());
    require(!key.isEmpty(), INVALID_ARGUMENT, "The form needs a field named key, before the file.");
    fields.put("key", key);
    fields.put("bucket", bucket.name());
    Signed signer = authenticator.authenticateForm(fields);
    String policy = fields.get("policy");
    FormPolicy limits =
        policy == null ? FormPolicy.ANY : FormPolicy.check(policy, fields, store.clock().instant());

    HttpHeaders headers = asHeaders(fields);
    Unsupported.refuse(headers);
    Call call = request.asForm(key, signer, headers);
    String tagging = fields.get("tagging");
    Tags tags = tagging == null ? Tags.NONE : Tags.parse(tagging, Tags.MAX_ON_OBJECT);
    Attributes attributes =
        new Attributes(guard.write(call, tags), Attributes.keptHeaders(headers), tags);
    String redirect =
        HeaderText.of(
            fields.getOrDefault("success_action_redirect", fields.getOrDefault("redirect", "")));
    long sent = request.exchange().contentLength();
    long maxBytes =
        Math.min(limits.maxBytes(), sent < 0 ? Part.MAX_BYTES : Math.min(sent, Part.MAX_BYTES));
    Payload file =
        Payload.ofFile(form.file(), limits.minBytes(), maxBytes)
            .withMd5In(headers)
            .withChecksumIn(headers);
    Version version = store.objects().put(bucket, key, file, attributes, Preconditions.NONE);
    reply(call, version, redirect, fields.getOrDefault("success_action_status", ""));
  }

  private static HttpHeaders asHeaders(Map<String, String> fields) {
    HttpHeaders headers = new DefaultHttpHeaders();
    fields.forEach(
        (name, value) -> {
          if (name.equals("acl")) {
            headers.set(AclParser.CANNED_HEADER, HeaderText.of(value));
          } else if (name.startsWith("x-amz-")
              || name.equals("content-md5")
              || Attributes.CONTENT_HEADERS.contains(name)) {
            headers.set(HeaderText.name(name), HeaderText.of(value));
          }
        });
    return headers;
  }

  private static void reply(Call call, Version version, String redirect, String status) {
    String etag = version.digest().quotedEtag();
    String bucket = call.bucket().name();
    call.header("ETag", etag)
        .checksumHeaders(version.digest().checksum())
        .newVersionHeaders(version)
        .header("Location", call.location());
    if (redirect.startsWith("http://") || redirect.startsWith("https://")) {
      String query =
          "bucket="
              + bucket
              + "&key="
              + Percent.encode(call.key())
              + "&etag="
              + Percent.encode(etag);
      call.header("Location", redirect + (redirect.contains("?") ? "&" : "?") + query).reply(303);
    } else if (status.equals("201")) {
      XmlWriter out =
          XmlWriter.plain("PostResponse")
              .element("Location", call.location())
              .element("Bucket", bucket);
      call.reply(
          201, "application/xml", out.element("Key", call.key()).element("ETag", etag).finish());
    } else {
      call.reply(status.equals("200") ? 200 : 204);
    }
  }
}
