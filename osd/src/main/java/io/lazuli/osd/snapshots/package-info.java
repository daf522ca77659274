/** Snapshots of objects: cloning on the first write after one, and trimming when it is removed. */
package io.lazuli.osd.snapshots;
