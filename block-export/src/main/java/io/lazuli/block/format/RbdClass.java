package io.lazuli.block.format;

import io.lazuli.protocol.encoding.DecodeException;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.rados.Operation;
import io.lazuli.rados.Output;
import io.lazuli.rados.Pool;
import io.lazuli.rados.Rados;
import io.lazuli.rados.data.Bytes;
import io.lazuli.rados.error.Errno;
import io.lazuli.rados.error.RadosException;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;

/** Calls the methods of the OSD's {@code rbd} class. */
final class RbdClass {
  static final Consumer<Encoder> NO_INPUT = out -> {};

  private static final String NAME = "rbd";
  private static final int PAGE = 512;

  private RbdClass() {}

  static Operation write(Operation operation, String method, Consumer<Encoder> input) {
    return operation.callWrite(NAME, method, Bytes.wrap(Encoder.toBytes(input)));
  }

  /** Adds a call, whose value is there once the operation has been executed. */
  static <T> Supplier<T> read(
      Operation operation, String method, Consumer<Encoder> input, Function<Decoder, T> reader) {
    Output<Bytes> output = operation.callRead(NAME, method, Bytes.wrap(Encoder.toBytes(input)));
    return () -> {
      try {
        return reader.apply(new Decoder(output.get().asBuffer(), method));
      } catch (DecodeException | IllegalArgumentException e) {
        throw RadosException.of(
            Errno.EBADMSG, "the image's metadata is damaged: " + e.getMessage());
      }
    };
  }

  static <T> T read(
      Pool pool,
      String object,
      String method,
      Consumer<Encoder> input,
      Function<Decoder, T> reader) {
    Operation operation = new Operation();
    Supplier<T> value = read(operation, method, input, reader);
    Rados.await(pool.execute(object, operation));
    return value.get();
  }

  /** Reads all pages of a map with texts as keys. An object that does not exist has none. */
  static <T> SortedMap<String, T> readPages(
      Pool pool, String object, String method, Function<Decoder, T> reader) {
    SortedMap<String, T> all = new TreeMap<>();
    try {
      String last = "";
      Map<String, T> page;
      do {
        String after = last;
        page =
            read(
                pool,
                object,
                method,
                out -> out.string(after).u64(PAGE),
                in -> in.map(Decoder::string, reader));
        all.putAll(page);
        last = page.keySet().stream().reduce(last, (earlier, later) -> later);
      } while (page.size() == PAGE);
      return all;
    } catch (RadosException.NotFound e) {
      return all;
    }
  }
}
