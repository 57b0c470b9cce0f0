"""Between copies of a logbook: backups, merging, salvage and verifying."""
