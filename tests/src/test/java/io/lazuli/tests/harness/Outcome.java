package io.lazuli.tests.harness;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.util.List;

/** What a finished command left behind. */
public record Outcome(List<String> command, int exitCode, String out, String err) {
  private static final ObjectMapper JSON = new ObjectMapper();

  public Outcome assertSucceeded() {
    assertThat(exitCode).as("%s", this).isZero();
    return this;
  }

  /** The form of every refusal: a non-zero exit and one line that names the cause. */
  public Outcome assertRefused(String... mentions) {
    assertThat(exitCode).as("%s", this).isNotZero();
    assertThat(err.lines()).as("%s", this).hasSize(1);
    assertThat(err).contains(mentions).doesNotContain("Exception");
    return this;
  }

  public List<String> lines() {
    return out.lines().toList();
  }

  public JsonNode json() {
    try {
      return JSON.readTree(out);
    } catch (JsonProcessingException e) {
      throw new AssertionError("not JSON: " + this, e);
    }
  }
}
