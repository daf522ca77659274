package io.lazuli.protocol.config;

/** A setting or file that cannot be used. The message is one line with the place and the cause. */
public final class ConfigException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public ConfigException(String message) {
    super(message);
  }

  public ConfigException(String message, Throwable cause) {
    super(message, cause);
  }
}
