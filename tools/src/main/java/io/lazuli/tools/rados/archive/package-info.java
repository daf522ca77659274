/** The files of {@code rados export} and {@code import}, in the stock tool's format. */
package io.lazuli.tools.rados.archive;
