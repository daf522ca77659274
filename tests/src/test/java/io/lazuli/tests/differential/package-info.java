/** The same calls to Lazuli and to real Ceph, through stock clients. The calls are in Python. */
package io.lazuli.tests.differential;
