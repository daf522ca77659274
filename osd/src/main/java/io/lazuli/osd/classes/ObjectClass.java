package io.lazuli.osd.classes;

import java.util.List;
import java.util.ServiceLoader;

/**
 * A named set of methods, found by {@link ServiceLoader} on the OSD's class path. One instance
 * serves all threads, so it must keep no state.
 */
public interface ObjectClass {
  String name();

  List<ClassMethod> methods();
}
