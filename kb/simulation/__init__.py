"""A motion as a table, with its summary and its animation frames."""
