"""Benchmarks. Each prints its work beside a baseline from the same run; `make bench` runs them all (POSIX only)."""
