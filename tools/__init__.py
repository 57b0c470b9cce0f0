"""What the project generates from its own code. `make docs` runs these."""
