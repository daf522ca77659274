package io.lazuli.s3.auth;

import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.s3.request.Target;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CanonicalTest {
  @ParameterizedTest
  @ValueSource(strings = {"attributes", "ownershipControls", "policyStatus", "publicAccessBlock"})
  void signatureV2CoversWhatChoosesAnOperation(String subresource) {
    Target target = Target.parse("/bucket?" + subresource, "localhost", List.of());

    assertThat(Canonical.v2("DELETE", "/bucket", target, new DefaultHttpHeaders(), "0"))
        .endsWith("/bucket?" + subresource);
  }
}
