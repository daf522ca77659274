/** Amazon's error codes, and the exception that carries one to the response. */
package io.lazuli.s3.error;
