package io.lazuli.monitor.command.osd;

import io.lazuli.crush.Bucket;
import io.lazuli.crush.CrushMap;
import io.lazuli.crush.Rule;
import io.lazuli.monitor.command.Arguments;
import io.lazuli.monitor.command.Command;
import io.lazuli.monitor.command.Invocation;
import io.lazuli.monitor.command.Json;
import io.lazuli.monitor.command.Reply;
import io.lazuli.monitor.pools.ErasureProfiles;
import io.lazuli.monitor.pools.Rules;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.encoding.ErrnoException;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.Pool;
import io.lazuli.protocol.map.pool.ErasureProfile;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** CRUSH rules, and the dump of the whole CRUSH map. */
public final class RuleCommands {
  private static final int REPLICATED = 1;
  private static final int ERASURE = 3;

  private RuleCommands() {}

  public static List<Command> all() {
    String rule = "osd crush rule ";
    return List.of(
        Command.of(
            "osd r",
            rule + "ls|list",
            "Lists the rules.",
            call -> Reply.list(call.map().crush().rules().stream().map(Rule::name).toList())),
        Command.of("osd r", rule + "dump [name]", "Shows one rule or all.", RuleCommands::dump),
        Command.of(
            "osd rw",
            rule + "create-replicated <name> <root> <type> [class]",
            "Makes a rule that puts each copy in another bucket of a type, on devices of a class if one is given.",
            RuleCommands::createReplicated),
        Command.of(
            "osd rw",
            rule + "create-erasure <name> [profile]",
            "Makes the rule that an erasure profile describes.",
            RuleCommands::createErasure),
        Command.of(
            "osd rw", rule + "rename <srcname> <dstname>", "Renames a rule.", RuleCommands::rename),
        Command.of(
            "osd rw",
            rule + "rm <name>",
            "Removes a rule that no pool uses.",
            RuleCommands::remove),
        Command.of(
            "osd r",
            "osd crush dump",
            "Shows the whole CRUSH map.",
            call -> Reply.json(json(call.map()))));
  }

  private static Reply dump(Invocation call) {
    CrushMap crush = call.map().crush();
    return Reply.json(
        call.args().has("name")
            ? json(Rules.named(call.args().text("name"), crush), crush)
            : rules(crush));
  }

  private static Reply createReplicated(Invocation call) {
    Arguments args = call.args();
    CrushMap crush = call.map().crush();
    Rule.Take root = Rules.root(args.text("root"), args.text("class"), crush);
    return create(
        call,
        Rule.replicated(
            crush.freeRuleId(), args.text("name"), root, Rules.type(args.text("type"), crush)));
  }

  private static Reply createErasure(Invocation call) {
    ErasureProfile profile =
        ErasureProfiles.named(call.args().optional("profile").orElse("default"), call.map());
    return create(
        call, ErasureProfiles.ruleFor(profile, call.args().text("name"), call.map().crush()));
  }

  private static Reply create(Invocation call, Rule rule) {
    Optional<Rule> known = call.map().crush().ruleNamed(rule.name());
    if (known.isPresent() && !known.get().steps().equals(rule.steps())) {
      throw new ErrnoException(
          Errno.EEXIST, "rule " + rule.name() + " already exists, with other steps");
    }
    return Reply.status(
        known.isPresent()
            ? "rule " + rule.name() + " already exists"
            : "created rule " + rule.name() + " at " + Rules.add(rule, call.editor()).id());
  }

  private static Reply rename(Invocation call) {
    Rule rule = Rules.named(call.args().text("srcname"), call.map().crush());
    String name = call.args().text("dstname");
    if (call.map().crush().ruleNamed(name).isPresent()) {
      throw new ErrnoException(Errno.EEXIST, "rule " + name + " already exists");
    }
    Rules.add(new Rule(rule.id(), name, rule.steps()), call.editor());
    return Reply.done();
  }

  private static Reply remove(Invocation call) {
    CrushMap crush = call.map().crush();
    String name = call.args().text("name");
    if (crush.ruleNamed(name).isEmpty()) {
      return Reply.status("rule " + name + " does not exist");
    }
    int id = Rules.named(name, crush).id();
    List<String> users =
        call.map().pools().stream().filter(pool -> pool.crushRule() == id).map(Pool::name).toList();
    if (!users.isEmpty()) {
      throw new ErrnoException(Errno.EBUSY, "rule " + name + " is in use by the pools " + users);
    }
    call.editor().crush(crush.edit().removeRule(id).build());
    return Reply.done();
  }

  private static Json json(OsdMap map) {
    CrushMap crush = map.crush();
    return Json.of(
            "devices",
            map.osds().stream()
                .map(
                    osd ->
                        Json.of("id", osd.id())
                            .put("name", crush.nameOf(osd.id()))
                            .put("class", crush.classOf(osd.id())))
                .toList())
        .put(
            "types",
            crush.types().entrySet().stream()
                .map(type -> Json.of("type_id", type.getKey()).put("name", type.getValue()))
                .toList())
        .put("buckets", crush.buckets().stream().map(bucket -> json(bucket, crush)).toList())
        .put("rules", rules(crush))
        .put("tunables", Json.of("choose_total_tries", crush.retries()));
  }

  private static Json json(Bucket bucket, CrushMap crush) {
    List<Json> items = new ArrayList<>();
    bucket
        .items()
        .forEach(
            item ->
                items.add(
                    Json.of("id", item.id())
                        .put("weight", item.weight())
                        .put("pos", items.size())));
    return Json.of("id", bucket.id())
        .put("name", bucket.name())
        .put("type_id", bucket.type())
        .put("type_name", crush.typeName(bucket.type()))
        .put("weight", bucket.weight())
        .put("alg", "straw2")
        .put("hash", "rjenkins1")
        .put("items", items);
  }

  private static List<Json> rules(CrushMap crush) {
    return crush.rules().stream().map(rule -> json(rule, crush)).toList();
  }

  private static Json json(Rule rule, CrushMap crush) {
    return Json.of("rule_id", rule.id())
        .put("rule_name", rule.name())
        .put("type", rule.keepsPositions() ? ERASURE : REPLICATED)
        .put("steps", rule.steps().stream().map(step -> json(step, crush)).toList());
  }

  private static Json json(Rule.Step step, CrushMap crush) {
    if (step instanceof Rule.Take take) {
      String name =
          crush.nameOf(take.item())
              + (take.deviceClass().isEmpty() ? "" : "~" + take.deviceClass());
      return Json.of("op", "take").put("item", take.item()).put("item_name", name);
    }
    if (step instanceof Rule.Choose choose) {
      String op =
          (choose.toLeaf() ? "chooseleaf_" : "choose_")
              + choose.mode().name().toLowerCase(Locale.ROOT);
      return Json.of("op", op)
          .put("num", choose.count())
          .put("type", crush.typeName(choose.type()));
    }
    if (step instanceof Rule.SetChooseTries set) {
      return Json.of("op", "set_choose_tries").put("num", set.tries());
    }
    return step instanceof Rule.SetLeafTries set
        ? Json.of("op", "set_chooseleaf_tries").put("num", set.tries())
        : Json.of("op", "emit");
  }
}
