package io.lazuli.tools.ceph;

import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.rados.data.Bytes;
import io.lazuli.rados.error.RadosException;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CatalogTest {
  private static final String DESCRIPTIONS =
      """
      {"a": {"sig": ["osd", "pool", "create", {"name": "pool", "type": "CephPoolname"},
        {"name": "pg_num", "type": "CephInt", "range": "1|64", "req": false},
        {"name": "pool_type", "type": "CephChoices", "strings": "replicated|erasure", "req": "false"},
        {"name": "size", "type": "CephInt", "req": false},
        {"name": "yes_i_mean_it", "type": "CephBool", "req": false}]},
       "b": {"sig": ["osd", "upmap", {"name": "id", "type": "CephOsdName", "n": "N"}]},
       "c": {"sig": ["osd", "reweight", {"name": "weight", "type": "CephFloat", "range": "0.0|1.0"}]},
       "d": {"sig": ["log", {"name": "logtext", "type": "CephString", "n": "N"}]},
       "e": {"sig": ["log", "last"]},
       "f": {"sig": ["gone"], "flags": 2}}
      """;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          osd pool create p erasure          | "pool": "p", "pool_type": "erasure"}
          osd pool create p 8 --size 3       | "size": 3, "pool": "p", "pg_num": 8}
          osd pool create --pg-num=8 p       | "pg_num": 8, "pool": "p"}
          osd pool create p --yes-i-mean-it  | "yes_i_mean_it": true, "pool": "p"}
          osd upmap osd.1 2                  | "id": [1, 2]}
          osd reweight .5                    | "weight": 0.5}
          log last                           | {"prefix": "log last"}
          log last "words                    | "logtext": ["last", "\\"words"]}
          osd pool create                    | <pool> is missing; usage: osd pool create <pool>
          osd pool create p --size           | --size needs a value
          osd pool create --sise             | there is no flag --sise
          osd pool create p --pg-num 65      | <pg_num> must be a whole number from 1 to 64
          osd reweight 1 1                   | '1' is one word too many
          osd frob                           | after 'osd' may come: pool, reweight, upmap
          gone                               | there is no command 'gone'
          """)
  void wordsBecomeACommandOrOneClearLine(String words, String expected) throws IOException {
    Catalog catalog = Catalog.parse(Bytes.of(DESCRIPTIONS));
    String outcome;
    try {
      outcome = catalog.match(List.of(words.split(" "))).toJson();
    } catch (RadosException e) {
      outcome = e.getMessage();
    }
    assertThat(outcome).contains(expected);
  }
}
