package io.lazuli.monitor.command.osd;

import io.lazuli.crush.Bucket;
import io.lazuli.crush.CrushEditor;
import io.lazuli.crush.CrushMap;
import io.lazuli.crush.Weights;
import io.lazuli.monitor.command.Command;
import io.lazuli.monitor.command.Invocation;
import io.lazuli.monitor.command.Json;
import io.lazuli.monitor.command.Reply;
import io.lazuli.monitor.command.Texts;
import io.lazuli.monitor.pools.Rules;
import io.lazuli.monitor.state.Names;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.encoding.ErrnoException;
import io.lazuli.protocol.map.OsdInfo;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;

/** Edits of the hierarchy and of device classes. */
public final class CrushCommands {
  private static final String SURE = " [--yes_i_really_mean_it]";
  private static final double MAX_DEVICE_WEIGHT = 10_000;

  private CrushCommands() {}

  public static List<Command> all() {
    String crush = "osd crush ";
    return List.of(
        Command.of(
            "osd rw",
            crush + "add-bucket <name> <type> [args...]",
            "Adds a bucket, at a place such as `root=default` if one is given.",
            CrushCommands::addBucket),
        Command.of(
            "osd rw",
            crush + "move <name> <args...>" + SURE,
            "Moves a bucket or an OSD to a place such as `rack=r1 root=default`.",
            CrushCommands::move),
        Command.of(
            "osd rw",
            crush + "set|add <id:osd> <weight:float> <args...>" + SURE,
            "Gives an OSD a weight and a place.",
            call -> place(call, false)),
        Command.of(
            "osd rw",
            crush + "create-or-move <id:osd> <weight:float> <args...>" + SURE,
            "Gives an OSD a place, and a weight if it has none.",
            call -> place(call, true)),
        Command.of(
            "osd rw",
            crush + "reweight <name> <weight:float>" + SURE,
            "Sets an OSD's weight; 0 drains it.",
            CrushCommands::reweight),
        Command.of(
            "osd rw",
            crush + "rm|remove <name>" + SURE,
            "Removes an OSD or an empty bucket.",
            CrushCommands::remove),
        Command.of(
            "osd rw",
            crush + "rename-bucket <srcname> <dstname>",
            "Renames a bucket.",
            CrushCommands::rename),
        Command.of(
            "osd r", crush + "ls <node>", "Lists what a bucket holds.", CrushCommands::children),
        Command.of(
            "osd rw",
            crush + "set-device-class <class> <ids...>",
            "Gives a class to OSDs that have none.",
            CrushCommands::setClass),
        Command.of(
            "osd rw",
            crush + "rm-device-class <ids...>" + SURE,
            "Takes OSDs' class away.",
            CrushCommands::removeClass),
        Command.of(
            "osd r",
            crush + "get-device-class <ids...>",
            "Shows OSDs' classes.",
            CrushCommands::getClasses),
        Command.of(
            "osd r",
            crush + "class ls",
            "Lists the device classes.",
            call -> Reply.json(new TreeSet<>(call.map().crush().deviceClasses().values()))),
        Command.of(
            "osd r",
            crush + "class ls-osd <class>",
            "Lists the OSDs of a class.",
            call ->
                Reply.list(
                    call.map().osds().stream()
                        .map(OsdInfo::id)
                        .filter(
                            id -> call.map().crush().classOf(id).equals(call.args().text("class")))
                        .toList())));
  }

  private static Reply addBucket(Invocation call) {
    CrushMap crush = call.map().crush();
    String name = bucketName(call.args().text("name"));
    int type = bucketType(call.args().text("type"), crush);
    boolean exists = crush.bucketNamed(name).isPresent();
    CrushEditor editor = crush.edit();
    int id = editor.ensureBucket(name, type);
    if (exists) {
      return Reply.status("bucket '" + name + "' already exists");
    }
    if (call.args().has("args")) {
      editor.moveBucket(id, parentAt(call, editor, type));
    }
    return finish(
        call, editor, "added bucket " + name + " type " + crush.typeName(type) + " to crush map");
  }

  private static Reply move(Invocation call) {
    CrushMap crush = call.map().crush();
    int item = item(call, "name");
    CrushEditor editor = crush.edit();
    if (item < 0) {
      editor.moveBucket(item, parentAt(call, editor, crush.bucket(item).orElseThrow().type()));
    } else {
      editor.placeDevice(item, crush.weightOf(item), parentAt(call, editor, CrushMap.DEVICE_TYPE));
    }
    return finish(
        call,
        editor,
        "moved item id %d name '%s' to location %s in crush map"
            .formatted(item, crush.nameOf(item), call.args().list("args")));
  }

  private static Reply place(Invocation call, boolean keepsWeight) {
    CrushMap crush = call.map().crush();
    int id = call.osd("id").id();
    long weight = keepsWeight && crush.contains(id) ? crush.weightOf(id) : weight(call);
    CrushEditor editor = crush.edit();
    editor.placeDevice(id, weight, parentAt(call, editor, CrushMap.DEVICE_TYPE));
    return finish(
        call,
        editor,
        "set item id %d name 'osd.%d' weight %s at location %s"
            .formatted(id, id, Texts.weight(weight), call.args().list("args")));
  }

  private static Reply reweight(Invocation call) {
    int item = item(call, "name");
    if (item < 0) {
      throw new ErrnoException(Errno.EINVAL, "a bucket weighs what its OSDs weigh; reweight those");
    }
    return finish(
        call,
        call.map().crush().edit().reweight(item, weight(call)),
        "reweighted item id %d name 'osd.%d' to %s in crush map"
            .formatted(item, item, call.args().text("weight")));
  }

  private static Reply remove(Invocation call) {
    CrushMap crush = call.map().crush();
    String name = call.args().text("name");
    if (find(name, crush).isEmpty()) {
      return Reply.status("device '" + name + "' does not appear in the crush map");
    }
    int item = item(call, "name");
    if (crush.bucket(item).filter(bucket -> !bucket.isEmpty()).isPresent()) {
      throw new ErrnoException(
          Errno.ENOTEMPTY, "'" + name + "' is not empty; move or remove what it holds first");
    }
    if (item == CrushMap.DEFAULT_ROOT
        || crush.rules().stream()
            .flatMap(rule -> rule.root().stream())
            .anyMatch(root -> root.item() == item)) {
      throw new ErrnoException(
          Errno.EBUSY, "'" + name + "' is where a rule starts or new hosts are put");
    }
    return finish(
        call,
        crush.edit().remove(item),
        "removed item id %d name '%s' from crush map".formatted(item, name));
  }

  private static Reply rename(Invocation call) {
    String name = bucketName(call.args().text("dstname"));
    return finish(
        call,
        call.map().crush().edit().rename(item(call, "srcname"), name),
        "renamed bucket " + call.args().text("srcname") + " into " + name);
  }

  private static Reply children(Invocation call) {
    CrushMap crush = call.map().crush();
    int item = item(call, "node");
    Stream<Integer> ids =
        crush
            .bucket(item)
            .map(bucket -> bucket.items().stream().map(Bucket.Item::id))
            .orElse(Stream.of(item));
    return Reply.list(ids.map(crush::nameOf).toList());
  }

  private static Reply setClass(Invocation call) {
    CrushMap crush = call.map().crush();
    String name = Names.require("device class", call.args().text("class"));
    CrushEditor editor = crush.edit();
    for (OsdInfo osd : call.osds("ids")) {
      String old = crush.classOf(osd.id());
      if (!old.isEmpty() && !old.equals(name)) {
        throw new ErrnoException(
            Errno.EBUSY,
            "osd.%d has the class '%s'; remove that first with 'ceph osd crush rm-device-class %d'"
                .formatted(osd.id(), old, osd.id()));
      }
      editor.classify(osd.id(), name);
    }
    return finish(
        call,
        editor,
        "set osd(s) " + String.join(",", call.args().list("ids")) + " to class '" + name + "'");
  }

  private static Reply removeClass(Invocation call) {
    CrushEditor editor = call.map().crush().edit();
    call.osds("ids").forEach(osd -> editor.classify(osd.id(), ""));
    return finish(
        call,
        editor,
        "done removing class of osd(s): " + String.join(",", call.args().list("ids")));
  }

  private static Reply getClasses(Invocation call) {
    CrushMap crush = call.map().crush();
    List<OsdInfo> osds = call.osds("ids");
    return Reply.of(
        osds.stream()
            .map(osd -> Json.of("osd", osd.id()).put("device_class", crush.classOf(osd.id())))
            .toList(),
        () ->
            Texts.lines(
                osds.stream()
                    .map(
                        osd ->
                            (osds.size() > 1 ? "osd." + osd.id() + " " : "")
                                + crush.classOf(osd.id()))
                    .toList()));
  }

  /**
   * The innermost bucket of a place. Missing buckets are made; one that exists stays where it is.
   */
  private static int parentAt(Invocation call, CrushEditor editor, int childType) {
    CrushMap crush = call.map().crush();
    NavigableMap<Integer, String> place = new TreeMap<>();
    for (String word : call.args().list("args")) {
      String[] pair = word.split("=", 2);
      if (pair.length != 2) {
        throw new ErrnoException(
            Errno.EINVAL, "'" + word + "' is not of the form TYPE=NAME, such as host=node1");
      }
      place.put(bucketType(pair[0], crush), bucketName(pair[1]));
    }
    if (place.firstKey() <= childType) {
      throw new ErrnoException(
          Errno.EINVAL,
          "a "
              + crush.typeName(childType)
              + " cannot be put into a "
              + crush.typeName(place.firstKey()));
    }
    int innermost = editor.ensureBucket(place.firstEntry().getValue(), place.firstKey());
    Map.Entry<Integer, String> level = place.pollFirstEntry();
    while (!place.isEmpty() && crush.bucketNamed(level.getValue()).isEmpty()) {
      Map.Entry<Integer, String> above = place.pollFirstEntry();
      editor.moveBucket(
          editor.ensureBucket(level.getValue(), level.getKey()),
          editor.ensureBucket(above.getValue(), above.getKey()));
      level = above;
    }
    return innermost;
  }

  private static Reply finish(Invocation call, CrushEditor editor, String status) {
    call.editor().crush(editor.build());
    Safety.requireRoomForEveryPool(call);
    return Reply.status(status);
  }

  private static int item(Invocation call, String argument) {
    String name = call.args().text(argument);
    return find(name, call.map().crush())
        .orElseThrow(
            () ->
                new ErrnoException(
                    Errno.ENOENT, "item '" + name + "' does not appear in the crush map"));
  }

  private static Optional<Integer> find(String name, CrushMap crush) {
    return crush
        .bucketNamed(name)
        .map(Bucket::id)
        .or(() -> Invocation.osdId(name).stream().boxed().filter(crush::contains).findAny());
  }

  private static String bucketName(String name) {
    if (name.matches("osd\\.\\d+")) {
      throw new ErrnoException(Errno.EINVAL, "'" + name + "' is the name of an OSD");
    }
    return Names.require("bucket", name);
  }

  private static int bucketType(String name, CrushMap crush) {
    int type = Rules.type(name, crush);
    if (type == CrushMap.DEVICE_TYPE) {
      throw new ErrnoException(Errno.EINVAL, "type '" + name + "' is for devices, not buckets");
    }
    return type;
  }

  private static long weight(Invocation call) {
    if (call.args().decimal("weight") > MAX_DEVICE_WEIGHT) {
      throw new ErrnoException(
          Errno.ERANGE,
          "an OSD's weight is its size in TiB, and at most " + (int) MAX_DEVICE_WEIGHT);
    }
    return Weights.of(call.args().decimal("weight"));
  }
}
