package io.lazuli.s3.api;

import io.lazuli.s3.access.Permission;
import io.lazuli.s3.call.Call;
import io.lazuli.s3.call.Guard;
import io.lazuli.s3.call.Question;
import io.lazuli.s3.model.Attributes;
import io.lazuli.s3.model.Tags;
import io.lazuli.s3.model.Version;
import io.lazuli.s3.store.ObjectTable;
import io.lazuli.s3.store.Store;
import java.io.IOException;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** An object's ACL and tags. A change is allowed against the very version that it changes. */
record ObjectDocuments(Store store, Guard guard) {
  void getAcl(Call call) {
    Version version = find(call, "GetObjectAcl", Permission.READ_ACP);
    call.versionHeader(version).reply(Guard.aclOf(call.bucket(), version).toXml());
  }

  void putAcl(Call call) throws IOException {
    Question question = question(call, "PutObjectAcl");
    String document = call.document();
    update(
            call,
            question,
            Permission.WRITE_ACP,
            attributes ->
                attributes.with(guard.replacement(call, document, attributes.acl().owner())))
        .reply(200);
  }

  void getTags(Call call) {
    Version version = find(call, "GetObjectTagging", null);
    call.versionHeader(version).reply(version.attributes().tags().toXml());
  }

  void putTags(Call call) throws IOException {
    Question question = question(call, "PutObjectTagging");
    Tags tags = Tags.parse(call.document(), Tags.MAX_ON_OBJECT);
    update(call, question.requesting(tags), null, attributes -> attributes.with(tags)).reply(200);
  }

  void deleteTags(Call call) {
    update(
            call,
            question(call, "DeleteObjectTagging"),
            null,
            attributes -> attributes.with(Tags.NONE))
        .reply(204);
  }

  private Version find(Call call, String action, @Nullable Permission permission) {
    ObjectTable.Found found =
        store.objects().find(call.bucket(), call.key(), call.versionId(), false);
    return guard.object(
        call, question(call, action), found == null ? null : found.version(), permission);
  }

  private Call update(
      Call call,
      Question question,
      @Nullable Permission permission,
      UnaryOperator<Attributes> change) {
    return call.versionHeader(
        store
            .objects()
            .update(
                call.bucket(),
                call.key(),
                call.versionId(),
                found -> {
                  Version version = guard.object(call, question, found, permission);
                  return version.with(change.apply(version.attributes()));
                }));
  }

  private static Question question(Call call, String action) {
    return Question.of(call.bucket(), action, call.key(), call.versionId());
  }
}
