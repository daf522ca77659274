/* ISA-L's own speed at 4+2, to set beside io.lazuli.tests.bench.EncodeSpeed. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { DATA = 4, PARITY = 2, ROUNDS = 7, ROUND_BYTES = 1 << 30 };

void gf_gen_cauchy1_matrix(unsigned char *matrix, int rows, int columns);
void ec_init_tables(int columns, int rows, unsigned char *matrix, unsigned char *tables);
void ec_encode_data(int length, int columns, int rows, unsigned char *tables,
                    unsigned char **sources, unsigned char **outputs);

static double cpu_seconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return now.tv_sec + now.tv_nsec / 1e9;
}

int main(void) {
  unsigned char matrix[(DATA + PARITY) * DATA], tables[32 * DATA * PARITY], *shards[DATA + PARITY];
  gf_gen_cauchy1_matrix(matrix, DATA + PARITY, DATA);
  ec_init_tables(DATA, PARITY, matrix + DATA * DATA, tables);
  for (int length = 4 << 10; length <= 1 << 20; length *= 16) {
    double best = 0;
    for (int shard = 0; shard < DATA + PARITY; shard++) {
      shards[shard] = memset(aligned_alloc(4096, length), shard + 1, length);
    }
    for (int round = 0; round < ROUNDS; round++) {
      double start = cpu_seconds();
      for (int done = 0; done < ROUND_BYTES; done += DATA * length) {
        ec_encode_data(length, DATA, PARITY, tables, shards, shards + DATA);
      }
      double rate = 1 / (cpu_seconds() - start);
      best = rate > best ? rate : best;
    }
    printf("%d %f\n", length, best);
  }
  return 0;
}
