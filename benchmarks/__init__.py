"""`python -m benchmarks` measures a large tanker and one a tenth of its size, each figure beside its baseline."""
