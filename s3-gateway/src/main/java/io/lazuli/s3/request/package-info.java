/** What a request says: its bucket, key and query, ranges, conditions and browser forms. */
package io.lazuli.s3.request;
