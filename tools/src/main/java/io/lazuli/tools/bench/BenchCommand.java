package io.lazuli.tools.bench;

import picocli.CommandLine.Command;

/** Groups the benchmarks. */
@Command(
    name = "bench",
    mixinStandardHelpOptions = true,
    description = "Measure one layer by itself.",
    subcommands = {StoreBenchCommand.class, ZonedBenchCommand.class})
public final class BenchCommand {}
