/**
 * Who sent a request, and whether its body is what was signed: Signature V4 and V2, aws-chunked
 * bodies, and the policies of browser forms.
 */
package io.lazuli.s3.auth;
