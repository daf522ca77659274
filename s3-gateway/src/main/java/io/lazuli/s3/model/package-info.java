/** Objects, versions, uploads and what users attach to them, each with its stored encoding. */
package io.lazuli.s3.model;
