/**
 * One host's share of a cluster: a folder with settings, keys, monitors and OSDs, and the
 * background processes that run from it. {@code lazuli up} keeps a whole cluster in one.
 */
package io.lazuli.tools.host;
