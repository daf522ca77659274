package io.lazuli.monitor.command.pool;

import io.lazuli.crush.Rule;
import io.lazuli.monitor.command.Arguments;
import io.lazuli.monitor.command.Command;
import io.lazuli.monitor.command.Invocation;
import io.lazuli.monitor.command.Json;
import io.lazuli.monitor.command.Reply;
import io.lazuli.monitor.command.Texts;
import io.lazuli.monitor.placement.RuleReach;
import io.lazuli.monitor.pools.ErasureProfiles;
import io.lazuli.monitor.pools.PoolCreation;
import io.lazuli.monitor.pools.PoolOperations;
import io.lazuli.monitor.pools.PoolProperty;
import io.lazuli.monitor.pools.Rules;
import io.lazuli.protocol.config.Quantities;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.encoding.ErrnoException;
import io.lazuli.protocol.map.Pool;
import io.lazuli.protocol.map.pool.ErasureProfile;
import io.lazuli.protocol.map.pool.Quota;
import io.lazuli.protocol.report.PgCounters;
import io.lazuli.protocol.report.PgCounters.Counter;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** {@code ceph osd pool}. */
public final class PoolCommands {
  private PoolCommands() {}

  public static List<Command> all() {
    String variables =
        PoolProperty.ALL.stream().map(PoolProperty::name).collect(Collectors.joining("|"));
    return List.of(
        Command.of(
            "osd r", "osd lspools", "Lists the pools with their ids.", PoolCommands::listWithIds),
        Command.of("osd r", "osd pool ls [detail:detail|]", "Lists the pools.", PoolCommands::list),
        Command.of(
            "osd rw",
            "osd pool create <pool:pool> [pg_num:int] [pgp_num:int] [pool_type:replicated|erasure] [erasure_code_profile] [rule] [expected_num_objects:int] [size:int] [autoscale_mode:off|] [--yes_i_really_mean_it]",
            "Makes a pool. Without `pg_num` it gets about 25 PG copies for each OSD, and at least 32 PGs.",
            PoolCommands::create),
        Command.of(
            "osd rw",
            "osd pool rm|delete <pool:pool> [pool2:pool] [--yes_i_really_really_mean_it] [--yes_i_really_really_mean_it_not_faking]",
            "Deletes a pool and all its objects. Needs the name twice, the flag, and `mon_allow_pool_delete`.",
            PoolCommands::delete),
        Command.of(
            "osd rw",
            "osd pool rename <srcpool:pool> <destpool:pool>",
            "Renames a pool.",
            PoolCommands::rename),
        Command.of(
            "osd r",
            "osd pool get <pool:pool> <var:all|" + variables + ">",
            "Shows a pool's variable.",
            PoolCommands::get),
        Command.of(
            "osd rw",
            "osd pool set <pool:pool> <var:" + variables + "> <val> [--yes_i_really_mean_it]",
            "Sets a pool's variable.",
            PoolCommands::set),
        Command.of(
            "osd r",
            "osd pool get-quota <pool:pool>",
            "Shows a pool's quota.",
            PoolCommands::getQuota),
        Command.of(
            "osd rw",
            "osd pool set-quota <pool:pool> <field:max_objects|max_bytes> <val>",
            "Limits a pool; 0 removes the limit.",
            PoolCommands::setQuota),
        Command.of(
            "osd rw",
            "osd pool mksnap <pool:pool> <snap>",
            "Takes a snapshot of a pool.",
            PoolCommands::takeSnapshot),
        Command.of(
            "osd rw",
            "osd pool rmsnap <pool:pool> <snap>",
            "Removes a pool's snapshot.",
            PoolCommands::removeSnapshot));
  }

  private static Reply listWithIds(Invocation call) {
    Collection<Pool> pools = call.map().pools();
    return Reply.of(
        pools.stream()
            .map(pool -> Json.of("poolnum", pool.id()).put("poolname", pool.name()))
            .toList(),
        () -> Texts.lines(pools.stream().map(pool -> pool.id() + " " + pool.name()).toList()));
  }

  private static Reply list(Invocation call) {
    Collection<Pool> pools = call.map().pools();
    return call.args().has("detail")
        ? Reply.of(
            pools.stream().map(PoolDump::json).toList(),
            () -> Texts.lines(pools.stream().map(PoolDump::text).toList()))
        : Reply.list(pools.stream().map(Pool::name).toList());
  }

  private static Reply create(Invocation call) {
    Arguments args = call.args();
    String name = args.text("pool");
    boolean isErasure = args.text("pool_type").equals("erasure");
    Optional<Pool> known = call.map().pool(name);
    if (known.isPresent()) {
      if (args.has("pool_type") && known.get().isErasure() != isErasure) {
        throw new ErrnoException(
            Errno.EINVAL, "pool '" + name + "' cannot change to type " + args.text("pool_type"));
      }
      return Reply.status("pool '" + name + "' already exists");
    }
    Pool pool = isErasure ? createErasure(call) : createReplicated(call);
    if (args.number("pgp_num", 0) > pool.pgCount()) {
      throw new ErrnoException(
          Errno.ERANGE,
          "'pgp_num' must be greater than 0 and lower or equal than 'pg_num', which in this case is "
              + pool.pgCount());
    }
    return Reply.status("pool '" + name + "' created" + shortfall(pool, call));
  }

  private static Pool createReplicated(Invocation call) {
    Arguments args = call.args();
    if (args.number("size", 0) > PoolProperty.MAX_COPIES) {
      throw new ErrnoException(
          Errno.EINVAL, "pool size must be between 1 and " + PoolProperty.MAX_COPIES);
    }
    // Typed after "replicated", a rule's name lands in the profile's position.
    Optional<Rule> rule = rule(call, "rule").or(() -> rule(call, "erasure_code_profile"));
    return new PoolCreation(call.view(), call.draft())
        .replicated(args.text("pool"), args.number("size", 0), args.number("pg_num", 0), rule);
  }

  private static Pool createErasure(Invocation call) {
    Arguments args = call.args();
    ErasureProfile profile =
        ErasureProfiles.named(args.optional("erasure_code_profile").orElse("default"), call.map());
    if (args.number("size", profile.shards()) != profile.shards()) {
      throw new ErrnoException(
          Errno.EINVAL, "an erasure-coded pool's size is k+m, which is " + profile.shards());
    }
    return new PoolCreation(call.view(), call.draft())
        .erasure(args.text("pool"), profile, args.number("pg_num", 0), rule(call, "rule"));
  }

  private static Optional<Rule> rule(Invocation call, String argument) {
    return call.args()
        .optional(argument)
        .filter(name -> !name.isEmpty())
        .map(name -> Rules.named(name, call.map().crush()));
  }

  private static String shortfall(Pool pool, Invocation call) {
    RuleReach reach = RuleReach.of(call.editor().build(), pool.crushRule());
    return reach.domainCount() >= pool.size()
        ? ""
        : "; warning: its size needs " + reach.shortfall(pool.size());
  }

  private static Reply delete(Invocation call) {
    Arguments args = call.args();
    String name = args.text("pool");
    if (call.map().pool(name).isEmpty()) {
      return Reply.status("pool '" + name + "' does not exist");
    }
    if (!args.text("pool2").equals(name)
        || !(args.flag("yes_i_really_really_mean_it")
            || args.flag("yes_i_really_really_mean_it_not_faking"))) {
      throw new ErrnoException(
          Errno.EPERM,
          "this destroys all data in pool "
              + name
              + " for good; to go ahead, pass its name twice and --yes-i-really-really-mean-it");
    }
    new PoolOperations(call.view(), call.draft()).delete(call.pool("pool"));
    return Reply.status("pool '" + name + "' removed");
  }

  private static Reply rename(Invocation call) {
    String from = call.args().text("srcpool");
    String to = call.args().text("destpool");
    if (call.map().pool(to).isPresent()) {
      if (call.map().pool(from).isPresent()) {
        throw new ErrnoException(Errno.EEXIST, "pool '" + to + "' already exists");
      }
      return Reply.status(
          "pool '"
              + from
              + "' does not exist; pool '"
              + to
              + "' does -- assuming successful rename");
    }
    PoolCreation.requireValidName(to);
    call.editor().updatePool(call.pool("srcpool").id(), pool -> pool.name(to));
    return Reply.status("pool '" + from + "' renamed to '" + to + "'");
  }

  private static Reply get(Invocation call) {
    Pool pool = call.pool("pool");
    String variable = call.args().text("var");
    Json json = Json.of("pool", pool.name()).put("pool_id", pool.id());
    List<String> lines = new ArrayList<>();
    for (PoolProperty property :
        variable.equals("all") ? PoolProperty.ALL : List.of(PoolProperty.named(variable))) {
      property
          .reader()
          .apply(pool, call.map())
          .ifPresent(
              value -> {
                json.put(property.name(), value);
                lines.add(property.name() + ": " + value);
              });
    }
    if (lines.isEmpty()) {
      throw new ErrnoException(
          Errno.ENOENT, "option '" + variable + "' is not set on pool '" + pool.name() + "'");
    }
    return Reply.of(json, () -> Texts.lines(lines));
  }

  private static Reply set(Invocation call) {
    PoolProperty property = PoolProperty.named(call.args().text("var"));
    String value = call.args().text("val");
    Pool pool =
        property
            .writer()
            .write(
                new PoolProperty.Request(call.pool("pool"), value, call.isConfirmed(), call.view()))
            .build();
    call.editor().putPool(pool);
    return Reply.status(
        "set pool " + pool.id() + " " + property.name() + " to " + value + shortfall(pool, call));
  }

  private static Reply getQuota(Invocation call) {
    Pool pool = call.pool("pool");
    Quota quota = pool.quota();
    PgCounters sum = call.view().census().sumOf(pool);
    Json json =
        Json.of("pool_name", pool.name())
            .put("pool_id", pool.id())
            .put("quota_max_objects", quota.maxObjects())
            .put("current_num_objects", sum.get(Counter.OBJECTS))
            .put("quota_max_bytes", quota.maxBytes())
            .put("current_num_bytes", sum.get(Counter.BYTES));
    return Reply.of(
        json,
        () ->
            "quotas for pool '%s':\n  max objects: %s\n  max bytes  : %s\n"
                .formatted(
                    pool.name(),
                    quota.maxObjects() == 0
                        ? "N/A"
                        : quota.maxObjects()
                            + " objects  (current num objects: "
                            + sum.get(Counter.OBJECTS)
                            + " objects)",
                    quota.maxBytes() == 0
                        ? "N/A"
                        : Texts.bytes(quota.maxBytes())
                            + "  (current num bytes: "
                            + sum.get(Counter.BYTES)
                            + " bytes)"));
  }

  private static Reply setQuota(Invocation call) {
    Pool pool = call.pool("pool");
    String field = call.args().text("field");
    String text = call.args().text("val");
    boolean isBytes = field.equals("max_bytes");
    long limit = isBytes ? Quantities.parseBytes(text) : count(text);
    Quota quota =
        isBytes
            ? new Quota(limit, pool.quota().maxObjects())
            : new Quota(pool.quota().maxBytes(), limit);
    call.editor().updatePool(pool.id(), changed -> changed.quota(quota));
    return Reply.status("set-quota " + field + " = " + limit + " for pool " + pool.name());
  }

  /** Counts take decimal suffixes. */
  private static long count(String text) {
    Matcher parts = Pattern.compile("(\\d{1,9})([KMG])|\\d{1,18}").matcher(text);
    if (!parts.matches()) {
      throw new ErrnoException(Errno.EINVAL, "'" + text + "' is not a number of objects");
    }
    return Long.parseLong(
        parts.group(1) == null
            ? text
            : parts.group(1) + "000".repeat(1 + "KMG".indexOf(parts.group(2))));
  }

  private static Reply takeSnapshot(Invocation call) {
    String snapshot = "pool " + call.pool("pool").name() + " snap " + call.args().text("snap");
    new PoolOperations(call.view(), call.draft())
        .takeSnapshot(call.pool("pool"), call.args().text("snap"));
    return Reply.status(
        call.editor().isEmpty() ? snapshot + " already exists" : "created " + snapshot);
  }

  private static Reply removeSnapshot(Invocation call) {
    String snapshot = "pool " + call.pool("pool").name() + " snap " + call.args().text("snap");
    new PoolOperations(call.view(), call.draft())
        .removeSnapshot(call.pool("pool"), call.args().text("snap"));
    return Reply.status(
        call.editor().isEmpty() ? snapshot + " does not exist" : "removed " + snapshot);
  }
}
