package io.lazuli.device.linux;

import com.sun.jna.Native;
import com.sun.jna.Platform;
import java.util.List;
import org.slf4j.LoggerFactory;

/** The kernel's asynchronous I/O calls. Pointers are addresses; a failure is a negative errno. */
interface AioCalls {
  int setup(int depth, long contextOut);

  int destroy(long context);

  int submit(long context, long count, long controlBlocks);

  int getEvents(long context, long atLeast, long atMost, long events, long timeout);

  /** Goes through libaio where it is installed. */
  static AioCalls load() {
    for (String library : List.of("libaio.so.1", "libaio.so.1t64")) {
      try {
        Native.register(Libaio.class, library);
        return new Libaio();
      } catch (UnsatisfiedLinkError e) {
        LoggerFactory.getLogger(AioCalls.class).debug("{} is not installed", library);
      }
    }
    return new Syscalls();
  }

  /** The calls as libaio offers them. */
  final class Libaio implements AioCalls {
    private static native int io_setup(int depth, long contextOut);

    private static native int io_destroy(long context);

    private static native int io_submit(long context, long count, long controlBlocks);

    private static native int io_getevents(
        long context, long atLeast, long atMost, long events, long timeout);

    @Override
    public int setup(int depth, long contextOut) {
      return io_setup(depth, contextOut);
    }

    @Override
    public int destroy(long context) {
      return io_destroy(context);
    }

    @Override
    public int submit(long context, long count, long controlBlocks) {
      return io_submit(context, count, controlBlocks);
    }

    @Override
    public int getEvents(long context, long atLeast, long atMost, long events, long timeout) {
      return io_getevents(context, atLeast, atMost, events, timeout);
    }
  }

  /** The same calls by number. x86-64 has its own numbers; newer architectures share one table. */
  final class Syscalls implements AioCalls {
    private static final int SETUP = Platform.isIntel() ? 206 : 0;
    private static final int DESTROY = Platform.isIntel() ? 207 : 1;
    private static final int SUBMIT = Platform.isIntel() ? 209 : 2;
    private static final int GET_EVENTS = Platform.isIntel() ? 208 : 4;

    @Override
    public int setup(int depth, long contextOut) {
      return result(Libc.syscall(SETUP, depth, contextOut, 0, 0, 0));
    }

    @Override
    public int destroy(long context) {
      return result(Libc.syscall(DESTROY, context, 0, 0, 0, 0));
    }

    @Override
    public int submit(long context, long count, long controlBlocks) {
      return result(Libc.syscall(SUBMIT, context, count, controlBlocks, 0, 0));
    }

    @Override
    public int getEvents(long context, long atLeast, long atMost, long events, long timeout) {
      return result(Libc.syscall(GET_EVENTS, context, atLeast, atMost, events, timeout));
    }

    private static int result(long returned) {
      return returned < 0 ? -Libc.errno() : (int) returned;
    }
  }
}
