/** The meaning of each step of a request, with Ceph's results and errors. */
package io.lazuli.osd.ops.steps;
