"""Looking after the database: exporting it, backing it up and restoring it."""
