"""Scripts for developers: samples, comparisons, benchmarks and fuzzing."""
