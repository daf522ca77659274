package io.lazuli.tools.s3;

import static io.lazuli.tools.s3.S3AdminCommand.needed;
import static java.util.Objects.requireNonNullElse;

import io.lazuli.rados.error.Errno;
import io.lazuli.rados.error.RadosException;
import io.lazuli.s3.access.Owner;
import io.lazuli.s3.catalog.Buckets;
import io.lazuli.s3.catalog.Keys;
import io.lazuli.s3.catalog.User;
import io.lazuli.s3.catalog.Users;
import io.lazuli.s3.store.Store;
import io.lazuli.tools.client.Format;
import io.lazuli.tools.client.Verb;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/** Users and their keys. */
final class UserVerbs {
  static final List<Verb<S3AdminCommand>> ALL =
      List.of(
          verb("user create", "Create a user, with one key", UserVerbs::create),
          verb(
              "user modify",
              "Change a user's name, address or bucket limit",
              command -> update(command, user -> withProfile(command, user))),
          verb(
              "user info",
              "Show a user, by --uid, --access-key or --email",
              command -> command.print(Reports.user(find(command)))),
          verb(
              "user list",
              "List the users",
              command -> command.print(Reports.texts(command.store().users().ids()))),
          verb("user stats", "Show what a user stores", UserVerbs::stats),
          verb(
              "user suspend",
              "Refuse a user's requests",
              command -> update(command, user -> user.withSuspended(true))),
          verb(
              "user enable",
              "Accept them again",
              command -> update(command, user -> user.withSuspended(false))),
          verb("user rm", "Remove a user", UserVerbs::remove),
          verb(
              "key create",
              "Add a key, or change its secret",
              command -> update(command, user -> withKey(command, user))),
          verb("key rm", "Remove a key", UserVerbs::removeKey));

  private UserVerbs() {}

  static Verb<S3AdminCommand> verb(String words, String summary, Consumer<S3AdminCommand> action) {
    return new Verb<>(words, "", summary, (command, none) -> action.accept(command));
  }

  private static void create(S3AdminCommand command) {
    User user =
        User.named(
            new Owner(needed(command.uid, "--uid"), needed(command.displayName, "--display-name")));
    command.print(
        Reports.user(command.store().users().create(withKey(command, withProfile(command, user)))));
  }

  private static User withProfile(S3AdminCommand command, User user) {
    return user.withProfile(
        requireNonNullElse(command.displayName, user.owner().displayName()),
        requireNonNullElse(command.email, user.email()),
        requireNonNullElse(command.maxBuckets, user.maxBuckets()));
  }

  private static User withKey(S3AdminCommand command, User user) {
    return user.withKey(
        requireNonNullElse(command.accessKey, Keys.newAccessKey()),
        requireNonNullElse(command.secretKey, Keys.newSecret()));
  }

  private static void update(S3AdminCommand command, UnaryOperator<User> change) {
    String uid = needed(command.uid, "--uid");
    command.print(Reports.user(command.store().users().update(uid, change)));
  }

  static User find(S3AdminCommand command) {
    String name =
        needed(
            command.uid != null
                ? command.uid
                : command.accessKey != null ? command.accessKey : command.email,
            "--uid");
    Users users = command.store().users();
    Optional<User> found =
        command.uid != null
            ? users.find(name)
            : command.accessKey != null ? users.byAccessKey(name) : users.byEmail(name);
    return found.orElseThrow(() -> Users.missing(name));
  }

  private static void stats(S3AdminCommand command) {
    String uid = find(command).id();
    command.print(
        Format.object().set("stats", Reports.usage(command.store().quotas().usageOf(uid))));
  }

  private static void removeKey(S3AdminCommand command) {
    String accessKey = needed(command.accessKey, "--access-key");
    User holder = find(command);
    if (!holder.keys().containsKey(accessKey)) {
      throw RadosException.of(Errno.ENOENT, "the user " + holder.id() + " has no key " + accessKey);
    }
    command.print(
        Reports.user(
            command.store().users().update(holder.id(), user -> user.withKey(accessKey, null))));
  }

  /** Suspends first, so that no new bucket appears while the old ones go. */
  private static void remove(S3AdminCommand command) {
    String uid = needed(command.uid, "--uid");
    Store store = command.store();
    if (!command.purge && store.buckets().ownedBy(uid, "").findAny().isPresent()) {
      throw RadosException.of(
          Errno.EEXIST, "the user " + uid + " has buckets; to remove them too, add --purge-data");
    }
    store.users().update(uid, user -> user.withSuspended(true));
    for (Buckets.Listed listed : store.buckets().ownedBy(uid, "").toList()) {
      BucketVerbs.remove(command, store.buckets().get(listed.name()));
    }
    store.users().remove(uid);
  }
}
