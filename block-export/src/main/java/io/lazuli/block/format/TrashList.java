package io.lazuli.block.format;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.rados.Operation;
import io.lazuli.rados.Pool;
import io.lazuli.rados.Rados;
import io.lazuli.rados.data.OperationFlag;
import io.lazuli.rados.error.RadosException;
import java.time.Instant;
import java.util.Optional;
import java.util.SortedMap;
import java.util.function.Consumer;

/** A namespace's list of images that have given up their names. Every method blocks. */
public record TrashList(Pool pool) {
  private static final String OBJECT = "rbd_trash";

  /** Who put an image there. */
  public enum Source {
    USER(0),
    MIRRORING(1),
    MIGRATION(2),
    /** An interrupted stock {@code rbd rm}. */
    REMOVING(3),
    /** Removed by its user while it had clones. */
    USER_PARENT(4);

    private final int code;

    Source(int code) {
      this.code = code;
    }
  }

  /** Which step an image is in, so that no other step starts on it. */
  public enum State {
    NORMAL(0),
    MOVING(1),
    REMOVING(2),
    RESTORING(3);

    private final int code;

    State(int code) {
      this.code = code;
    }
  }

  /** An image in the trash, with the name that it had. */
  public record Entry(
      Source source, String name, Instant deleted, Instant keptUntil, State state) {}

  /** By the images' ids. */
  public SortedMap<String, Entry> list() {
    return RbdClass.readPages(pool, OBJECT, "trash_list", TrashList::decode);
  }

  public Optional<Entry> get(String id) {
    try {
      return Optional.of(
          RbdClass.read(pool, OBJECT, "trash_get", out -> out.string(id), TrashList::decode));
    } catch (RadosException.NotFound e) {
      return Optional.empty();
    }
  }

  public void add(String id, Entry entry) {
    change("trash_add", out -> encode(out.string(id), entry));
  }

  public void remove(String id) {
    change("trash_remove", out -> out.string(id));
  }

  /** Fails with ESTALE if the image is in neither state. */
  public void changeState(String id, State from, State to) {
    change("trash_state_set", out -> out.string(id).u8(to.code).u8(from.code));
  }

  private void change(String method, Consumer<Encoder> input) {
    Operation operation = new Operation().with(OperationFlag.FULL_TRY);
    Rados.await(pool.execute(OBJECT, RbdClass.write(operation, method, input)));
  }

  private static void encode(Encoder out, Entry entry) {
    out.versioned(
        2,
        1,
        body ->
            body.u8(entry.source.code)
                .string(entry.name)
                .time(entry.deleted)
                .time(entry.keptUntil)
                .u8(entry.state.code));
  }

  private static Entry decode(Decoder in) {
    return in.versioned(
        "trash entry",
        2,
        (body, version) ->
            new Entry(
                known(Source.values(), body),
                body.string(),
                body.time(),
                body.time(),
                version >= 2 ? known(State.values(), body) : State.NORMAL));
  }

  /** Both enums are declared in the order of their codes. */
  private static <T> T known(T[] values, Decoder in) {
    int code = in.u8();
    if (code >= values.length) {
      throw in.malformed("unknown source or state " + code);
    }
    return values[code];
  }
}
