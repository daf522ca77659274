package io.lazuli.s3.access;

import static io.lazuli.s3.Refusals.assertRefused;
import static io.lazuli.s3.error.S3Error.MALFORMED_POLICY;
import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.s3.access.Policy.Verdict;
import java.util.List;
import org.junit.jupiter.api.Test;

class PolicyTest {
  private static Policy allowing(String resource, String condition) {
    return Policy.parse(
        "{'Statement':{'Effect':'Allow','Principal':'*','Action':'s3:Get*','Resource':'arn:aws:s3:::%s','Condition':{%s}}}"
            .formatted(resource, condition)
            .replace('\'', '"'));
  }

  private static boolean holds(String condition, String... values) {
    return allowing("b/*", condition).judge(null, "s3:GetObject", "b/k", key -> List.of(values))
        == Verdict.ALLOW;
  }

  @Test
  void conditionsCompareByTheirKind() {
    assertThat(holds("'IpAddress':{'k':'10.1.0.0/17'}", "10.1.127.9")).isTrue();
    assertThat(holds("'IpAddress':{'k':'10.1.0.0/17'}", "10.1.128.9")).isFalse();
    assertThat(holds("'NotIpAddress':{'k':'10.0.0.0/8'}", "::1")).isTrue();
    assertThat(holds("'NumericLessThanEquals':{'k':10}", "9")).isTrue();
    assertThat(holds("'NumericLessThanEquals':{'k':10}", "100")).isFalse();
    assertThat(holds("'DateLessThan':{'k':'2020-01-01T01:00:00+02:00'}", "2019-12-31T23:30:00Z"))
        .isFalse();
    assertThat(holds("'StringNotLike':{'k':['a*','b?']}", "bc")).isFalse();
    assertThat(holds("'ForAllValues:StringEquals':{'k':['a','b']}", "a", "c")).isFalse();
    assertThat(holds("'ForAnyValue:StringEquals':{'k':['a','b']}", "a", "c")).isTrue();
  }

  @Test
  void aMissingKeyMeetsOnlyNegationsAndIfExists() {
    assertThat(holds("'StringEquals':{'k':'a'}")).isFalse();
    assertThat(holds("'StringNotEquals':{'k':'a'}")).isTrue();
    assertThat(holds("'StringEqualsIfExists':{'k':'a'}")).isTrue();
    assertThat(holds("'Null':{'k':true}")).isTrue();
    assertThat(holds("'Null':{'k':true}", "a")).isFalse();
  }

  @Test
  void aVariablesValueIsNeverAWildcard() {
    Policy home = allowing("b/${aws:username}/*", "");
    assertThat(home.judge("u", "s3:GetObject", "b/ann/k", key -> List.of("ann")))
        .isEqualTo(Verdict.ALLOW);
    assertThat(home.judge("u", "s3:GetObject", "b/ann/k", key -> List.of("*")))
        .isEqualTo(Verdict.SILENT);
    assertThat(home.judge(null, "s3:GetObject", "b//k", key -> List.of()))
        .isEqualTo(Verdict.SILENT);
  }

  @Test
  void onlyANarrowNetworkOrAFixedUserKeepsAPolicyPrivate() {
    assertThat(allowing("b", "'IpAddress':{'aws:SourceIp':'10.0.0.0/8'}").isPublic()).isFalse();
    assertThat(allowing("b", "'IpAddress':{'aws:SourceIp':'0.0.0.0/1'}").isPublic()).isTrue();
    assertThat(allowing("b", "'StringLike':{'aws:Referer':'https://example.org/'}").isPublic())
        .isTrue();
  }

  @Test
  void whatIsNotUnderstoodIsRefusedAndNotPassedOver() {
    assertRefused(MALFORMED_POLICY, () -> allowing("b", "'StringAlike':{'k':'a'}"));
    assertRefused(MALFORMED_POLICY, () -> allowing("b", "'IpAddress':{'k':'example.org'}"));
    assertRefused(MALFORMED_POLICY, () -> allowing("b", "'Bool':{'k':true},'Bool':{'j':true}"));
    assertRefused(MALFORMED_POLICY, () -> Policy.parse("{\"Statement\":" + "[".repeat(10_000)));
  }

  @Test
  void aWildcardInAnArnNeverAdmitsEverybody() {
    for (String arn : List.of("arn:aws:iam:::user/*", "arn:aws:iam::*:root")) {
      String policy =
          "{'Statement':{'Effect':'Allow','Principal':{'AWS':'"
              + arn
              + "'},'Action':'*','Resource':'*'}}";
      assertRefused(MALFORMED_POLICY, () -> Policy.parse(policy.replace('\'', '"')));
    }
  }
}
