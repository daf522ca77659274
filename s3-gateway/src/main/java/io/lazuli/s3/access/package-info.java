/**
 * Who may do what: ACLs, bucket policies, public-access blocks and CORS rules, as values without
 * I/O.
 */
package io.lazuli.s3.access;
