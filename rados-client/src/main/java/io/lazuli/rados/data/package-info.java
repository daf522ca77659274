/** What objects hold and what reads return: bytes, extents, omap pages, comparisons and hints. */
package io.lazuli.rados.data;
