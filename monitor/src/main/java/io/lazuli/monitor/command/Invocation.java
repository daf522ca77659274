package io.lazuli.monitor.command;

import io.lazuli.monitor.live.ClusterView;
import io.lazuli.monitor.state.ClusterState;
import io.lazuli.monitor.state.Draft;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.encoding.ErrnoException;
import io.lazuli.protocol.map.OsdInfo;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.OsdMapEditor;
import io.lazuli.protocol.map.PgId;
import io.lazuli.protocol.map.Pool;
import java.util.List;
import java.util.OptionalInt;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * One run of a command. What the handler puts into the draft is committed before the client is
 * answered, and dropped if the handler throws.
 */
public record Invocation(Arguments args, ClusterView view, Draft draft, Membership membership) {
  private static final String CONFIRMATION = "yes_i_really_mean_it";

  private static final Pattern OSD_NAME = Pattern.compile("(?:osd\\.)?(\\d{1,9})");

  public ClusterState state() {
    return view.state();
  }

  /** The newest committed map. */
  public OsdMap map() {
    return view.map();
  }

  /** The next map. */
  public OsdMapEditor editor() {
    return draft.map();
  }

  /** The pool that an argument names. */
  public Pool pool(String argument) {
    String name = args.text(argument);
    return map()
        .pool(name)
        .orElseThrow(() -> new ErrnoException(Errno.ENOENT, "unrecognized pool '" + name + "'"));
  }

  /** The PG that the argument "pgid" names. */
  public PgId pg() {
    PgId pg = PgId.parse(args.text("pgid"));
    if (!map().exists(pg)) {
      throw new ErrnoException(Errno.ENOENT, "pg " + pg + " does not exist");
    }
    return pg;
  }

  /** The OSD that an argument names. */
  public OsdInfo osd(String argument) {
    return osdNamed(args.text(argument));
  }

  /** The OSDs that an argument lists, or all for "all", "any" or "*". */
  public List<OsdInfo> osds(String argument) {
    List<String> names = args.list(argument);
    return names.size() == 1 && List.of("all", "any", "*").contains(names.get(0))
        ? map().osds()
        : names.stream().map(this::osdNamed).distinct().toList();
  }

  public OsdInfo osdNamed(String name) {
    int id =
        osdId(name)
            .orElseThrow(
                () ->
                    new ErrnoException(
                        Errno.EINVAL, "'" + name + "' is not an OSD such as 3 or osd.3"));
    return map()
        .osd(id)
        .orElseThrow(() -> new ErrnoException(Errno.ENOENT, "osd." + id + " does not exist"));
  }

  /** The number in "3" or "osd.3". */
  public static OptionalInt osdId(String name) {
    Matcher parts = OSD_NAME.matcher(name);
    return parts.matches() ? OptionalInt.of(Integer.parseInt(parts.group(1))) : OptionalInt.empty();
  }

  public boolean isConfirmed() {
    return args.flag(CONFIRMATION) || args.flag("force");
  }

  /** Refuses with the danger as the reason, unless the operator has confirmed. */
  public void requireConfirmation(String danger) {
    if (!isConfirmed()) {
      throw new ErrnoException(Errno.EPERM, danger + "; to go ahead, pass --yes-i-really-mean-it");
    }
  }
}
