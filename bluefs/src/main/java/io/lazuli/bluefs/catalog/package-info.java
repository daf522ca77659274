/** What the journal records: directories, files and where their bytes are. No I/O. */
package io.lazuli.bluefs.catalog;
