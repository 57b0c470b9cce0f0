"""Writing to a logbook: checking what was typed, and appending it."""
