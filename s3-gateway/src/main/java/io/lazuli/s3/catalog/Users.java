package io.lazuli.s3.catalog;

import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.rados.error.Errno;
import io.lazuli.rados.error.RadosException;
import io.lazuli.s3.access.AclParser;
import io.lazuli.s3.access.Owner;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;

/** The users, found by id, access key or e-mail address. Each of the three names one at most. */
public final class Users implements AclParser.Directory {
  private static final String USER = "user/";
  private static final String KEY = "key/";
  private static final String EMAIL = "email/";
  private static final int MAX_NAME_LENGTH = 256;
  private static final int MAX_KEYS = 100;
  private static final Pattern ID = Pattern.compile("[\\w.@$=+-]{1,128}");
  private static final Pattern ACCESS_KEY = Pattern.compile("[\\w.@-]{1,128}");

  private final Catalog catalog;

  public Users(Catalog catalog) {
    this.catalog = catalog;
  }

  public Optional<User> find(String id) {
    return lookUp(USER, id, User.class, User::decode);
  }

  public Optional<User> byAccessKey(String accessKey) {
    return through(KEY, accessKey).filter(user -> user.keys().containsKey(accessKey));
  }

  public Optional<User> byEmail(String email) {
    return through(EMAIL, email.toLowerCase(Locale.ROOT));
  }

  @Override
  public Optional<Owner> ownerById(String id) {
    return find(id).map(User::owner);
  }

  @Override
  public Optional<Owner> ownerByEmail(String email) {
    return byEmail(email).map(User::owner);
  }

  public List<String> ids() {
    return catalog.list(USER, "").map(Map.Entry::getKey).toList();
  }

  public User create(User user) {
    catalog.change(
        change -> {
          if (change.read(USER + user.id()) != null) {
            throw RadosException.of(Errno.EEXIST, "the user " + user.id() + " exists");
          }
          return store(change, user);
        });
    return user;
  }

  public User update(String id, UnaryOperator<User> edit) {
    User updated = catalog.change(change -> store(change, edit.apply(takeOut(change, id))));
    catalog.announce();
    return updated;
  }

  public void remove(String id) {
    catalog.change(change -> takeOut(change, id));
    catalog.announce();
  }

  public static RadosException missing(String id) {
    return RadosException.of(Errno.ENOENT, "there is no user " + id);
  }

  private static User takeOut(Catalog.Change change, String id) {
    ByteString stored = change.read(USER + id);
    if (stored == null) {
      throw missing(id);
    }
    User user = User.decode(stored);
    change.remove(USER + id);
    aliases(user).forEach(change::remove);
    return user;
  }

  private static User store(Catalog.Change change, User user) {
    check(user);
    for (String alias : aliases(user)) {
      ByteString holder = change.read(alias);
      if (holder != null && !holder.text().equals(user.id())) {
        throw RadosException.of(
            Errno.EEXIST, "the " + alias.replaceFirst("/", " ") + " belongs to the user " + holder);
      }
      change.put(alias, ByteString.of(user.id()));
    }
    change.put(USER + user.id(), user.encode());
    return user;
  }

  private static void check(User user) {
    check(ID.matcher(user.id()).matches(), "a uid has 1 to 128 letters, digits or any of _.@$=+-");
    check(
        user.owner().displayName().length() <= MAX_NAME_LENGTH
            && user.email().length() <= MAX_NAME_LENGTH,
        "a display name or e-mail address has 256 characters at most");
    check(user.keys().size() <= MAX_KEYS, "a user has 100 keys at most");
    user.keys()
        .forEach(
            (accessKey, secret) -> {
              check(
                  ACCESS_KEY.matcher(accessKey).matches(),
                  "an access key has 1 to 128 letters, digits or any of _.@-");
              check(
                  !secret.isEmpty() && secret.length() <= MAX_NAME_LENGTH,
                  "a secret key has 1 to 256 characters");
            });
  }

  private static void check(boolean condition, String message) {
    if (!condition) {
      throw new IllegalArgumentException(message);
    }
  }

  private static List<String> aliases(User user) {
    List<String> aliases = new ArrayList<>();
    user.keys().keySet().forEach(accessKey -> aliases.add(KEY + accessKey));
    if (!user.email().isEmpty()) {
      aliases.add(EMAIL + user.email().toLowerCase(Locale.ROOT));
    }
    return aliases;
  }

  private Optional<User> through(String kind, String alias) {
    return lookUp(kind, alias, String.class, ByteString::text).flatMap(this::find);
  }

  private <T> Optional<T> lookUp(
      String kind, String name, Class<T> type, Function<ByteString, T> decoder) {
    return name.length() > MAX_NAME_LENGTH
        ? Optional.empty()
        : catalog.get(kind + name, type, decoder);
  }
}
