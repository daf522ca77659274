package io.lazuli.protocol.caps;

import java.util.Set;

/**
 * One clause of an OSD capability.
 *
 * @param className with {@code method}, the calls that are allowed by name; empty for none
 * @param method empty for every method of the class
 */
record OsdGrant(
    OsdScope scope, Set<Right> rights, String className, String method, Network network) {
  enum Right {
    READ,
    WRITE,
    CLASS_READ,
    CLASS_WRITE,
    /** What only {@code *} gives: commands to the daemon. */
    ADMINISTER
  }

  boolean allows(OsdCaps.ClassCall call) {
    boolean named =
        !className.isEmpty()
            && className.equals(call.className())
            && (method.isEmpty() || method.equals(call.method()));
    // A method that declares neither still runs code on the object, so it counts as reading.
    boolean reads = call.reads() || !call.writes();
    return named
        || ((!reads || rights.contains(Right.CLASS_READ))
            && (!call.writes() || rights.contains(Right.CLASS_WRITE)));
  }
}
