package io.lazuli.s3.api;

import static io.lazuli.s3.error.S3Error.INVALID_ARGUMENT;
import static io.lazuli.s3.error.S3Error.METHOD_NOT_ALLOWED;
import static io.lazuli.s3.error.S3Exception.require;

import io.lazuli.s3.auth.Authenticator;
import io.lazuli.s3.call.Call;
import io.lazuli.s3.call.Guard;
import io.lazuli.s3.call.Unsupported;
import io.lazuli.s3.error.S3Exception;
import io.lazuli.s3.request.Target;
import io.lazuli.s3.store.Store;
import java.io.IOException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/** Which operation a method, a path and a subresource stand for. */
final class Routes {
  /** One operation. It must reply, or throw. */
  interface Handler {
    void serve(Call call) throws IOException;
  }

  private static final String SERVICE = "/";
  private static final String BUCKET = "/bucket";
  private static final String OBJECT = "/bucket/key";

  private final Map<String, Handler> handlers = new HashMap<>();
  private final Set<String> subresources = new HashSet<>();

  Routes(Store store, Authenticator authenticator) {
    Guard guard = new Guard(store.clock(), store.users());
    addBuckets(new BucketOperations(store, guard), new BucketDocuments(store, guard));
    ListOperations lists = new ListOperations(store, guard);
    add("GET", BUCKET, "", lists::objects);
    add("GET", BUCKET, "versions", lists::versions);
    add("GET", BUCKET, "uploads", lists::uploads);

    ReadOperations reads = new ReadOperations(store, guard);
    add("GET", OBJECT, "", reads::get);
    add("HEAD", OBJECT, "", reads::get);
    add("GET", OBJECT, "attributes", reads::attributes);

    add("PUT", OBJECT, "", new WriteOperations(store, guard)::put);
    add("POST", BUCKET, "", new FormUpload(store, guard, authenticator)::post);
    DeleteOperations deletes = new DeleteOperations(store, guard);
    add("DELETE", OBJECT, "", deletes::one);
    add("POST", BUCKET, "delete", deletes::many);

    ObjectDocuments documents = new ObjectDocuments(store, guard);
    add("GET", OBJECT, "acl", documents::getAcl);
    add("PUT", OBJECT, "acl", documents::putAcl);
    add("GET", OBJECT, "tagging", documents::getTags);
    add("PUT", OBJECT, "tagging", documents::putTags);
    add("DELETE", OBJECT, "tagging", documents::deleteTags);

    MultipartOperations uploads = new MultipartOperations(store, guard);
    add("POST", OBJECT, "uploads", uploads::create);
    add("PUT", OBJECT, "uploadId", uploads::putPart);
    add("GET", OBJECT, "uploadId", uploads::listParts);
    add("POST", OBJECT, "uploadId", uploads::complete);
    add("DELETE", OBJECT, "uploadId", uploads::abort);
  }

  private void addBuckets(BucketOperations buckets, BucketDocuments documents) {
    add("GET", SERVICE, "", buckets::list);
    add("HEAD", SERVICE, "", buckets::list);
    add("PUT", BUCKET, "", buckets::create);
    add("HEAD", BUCKET, "", buckets::head);
    add("DELETE", BUCKET, "", buckets::delete);
    add("GET", BUCKET, "location", buckets::location);
    add("GET", BUCKET, "requestPayment", buckets::payer);
    add("GET", BUCKET, "acl", buckets::getAcl);
    add("PUT", BUCKET, "acl", buckets::putAcl);
    add("GET", BUCKET, "versioning", buckets::getVersioning);
    add("PUT", BUCKET, "versioning", buckets::putVersioning);
    add("GET", BUCKET, "policyStatus", buckets::policyStatus);
    for (BucketDocuments.Type type : BucketDocuments.TYPES) {
      add("GET", BUCKET, type.subresource(), call -> documents.get(call, type));
      add("PUT", BUCKET, type.subresource(), call -> documents.put(call, type));
      add("DELETE", BUCKET, type.subresource(), call -> documents.delete(call, type));
    }
  }

  private void add(String method, String level, String subresource, Handler handler) {
    handlers.put(method + " " + level + "?" + subresource, handler);
    if (!subresource.isEmpty()) {
      subresources.add(subresource);
    }
  }

  Handler find(String method, Target target) {
    String level = target.bucket().isEmpty() ? SERVICE : target.key().isEmpty() ? BUCKET : OBJECT;
    String subresource = subresource(method, target);
    Handler handler = handlers.get(method + " " + level + "?" + subresource);
    if (handler != null) {
      return handler;
    }
    if (level.equals(SERVICE) && method.equals("POST")) {
      throw S3Exception.notImplemented("IAM, STS and SNS");
    }
    if (subresource.equals("requestPayment")) {
      throw S3Exception.notImplemented("Requester pays");
    }
    throw new S3Exception(
        METHOD_NOT_ALLOWED, "The specified method is not allowed against this resource.");
  }

  private String subresource(String method, Target target) {
    boolean changes = !method.equals("GET") && !method.equals("HEAD");
    String found = "";
    for (Map.Entry<String, String> parameter : target.query()) {
      String name = parameter.getKey();
      if (subresources.contains(name)) {
        require(
            found.isEmpty() || found.equals(name),
            INVALID_ARGUMENT,
            "The query has conflicting parameters.");
        found = name;
      } else if (Unsupported.isSubresource(name)
          || (changes
              && parameter.getValue().isEmpty()
              && !name.toLowerCase(Locale.ROOT).startsWith("x-amz-"))) {
        // A subresource newer than this gateway must not be taken for a plain PUT or DELETE.
        throw S3Exception.notImplemented("The subresource '" + name + "'");
      }
    }
    require(
        !changes || !target.has("partNumber") || found.equals("uploadId"),
        INVALID_ARGUMENT,
        "A partNumber needs an uploadId.");
    return found;
  }
}
