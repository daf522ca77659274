/** The small object classes that every OSD has, compatible with Ceph's of the same names. */
package io.lazuli.osd.classes.standard;
