/** The gateway's settings. */
package io.lazuli.s3.settings;
