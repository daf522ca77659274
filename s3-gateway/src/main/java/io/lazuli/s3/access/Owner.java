package io.lazuli.s3.access;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.s3.text.XmlWriter;

/** A user as ACLs and listings name one. */
public record Owner(String id, String displayName) {
  /** Writes the ID and DisplayName into an element of this name. */
  public XmlWriter write(XmlWriter out, String element) {
    return out.open(element).element("ID", id).element("DisplayName", displayName).close();
  }

  public void encode(Encoder out) {
    out.string(id).string(displayName);
  }

  public static Owner decode(Decoder in) {
    return new Owner(in.string(), in.string());
  }
}
