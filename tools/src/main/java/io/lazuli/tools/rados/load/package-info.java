/** The steady random load of {@code rados load-gen}. */
package io.lazuli.tools.rados.load;
