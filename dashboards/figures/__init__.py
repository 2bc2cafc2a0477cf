"""Charts of answers that only the dashboard shows."""
