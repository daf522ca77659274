package io.lazuli.osd.classes;

import static io.lazuli.protocol.encoding.Errno.EIO;
import static io.lazuli.protocol.encoding.Errno.EOPNOTSUPP;
import static io.lazuli.protocol.encoding.Errno.EPERM;

import io.lazuli.osd.object.Refusal;
import java.util.HashMap;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The object classes of one OSD. Immutable, and shared by its placement groups. */
public final class ObjectClasses {
  private static final Logger LOG = LoggerFactory.getLogger(ObjectClasses.class);

  /** Ceph permits these besides ours, and answers "not permitted" to any other name. */
  private static final Set<String> ONLY_IN_CEPH =
      Set.of(
          "2pc_queue",
          "cas",
          "cephfs",
          "cmpomap",
          "fifo",
          "journal",
          "log",
          "numops",
          "otp",
          "queue",
          "rgw",
          "rgw_gc",
          "timeindex",
          "user");

  /** Classes build their methods when first called, which keeps that off the OSD's start. */
  private final Map<String, ObjectClass> byName = new HashMap<>();

  private final Map<String, Map<String, ClassMethod>> methods = new ConcurrentHashMap<>();

  /** Takes classes with distinct names. */
  public ObjectClasses(Iterable<? extends ObjectClass> classes) {
    for (ObjectClass next : classes) {
      ObjectClass other = byName.putIfAbsent(next.name(), next);
      if (other != null) {
        throw new IllegalArgumentException(
            "both %s and %s are the object class '%s'; take one off the class path"
                .formatted(other.getClass().getName(), next.getClass().getName(), next.name()));
      }
    }
  }

  /** The classes on the class path. */
  public static ObjectClasses load() {
    return new ObjectClasses(ServiceLoader.load(ObjectClass.class));
  }

  /**
   * Finds a method.
   *
   * @throws Refusal {@code EOPNOTSUPP} if there is none, or {@code EPERM} if Ceph has no such class
   *     either; {@code EIO} if its class is broken
   */
  public ClassMethod find(String className, String methodName) {
    ObjectClass found = byName.get(className);
    ClassMethod method =
        found == null
            ? null
            : methods.computeIfAbsent(className, name -> index(found)).get(methodName);
    if (method == null) {
      throw new Refusal(found != null || ONLY_IN_CEPH.contains(className) ? EOPNOTSUPP : EPERM);
    }
    return method;
  }

  private static Map<String, ClassMethod> index(ObjectClass objectClass) {
    try {
      return objectClass.methods().stream()
          .collect(Collectors.toMap(ClassMethod::name, method -> method));
    } catch (RuntimeException | LinkageError e) {
      LOG.warn("the object class {} cannot list its methods", objectClass.name(), e);
      throw new Refusal(EIO);
    }
  }
}
