"""The HTTP interface: the command line's JSON under `/v1`. It only reads the database, and opens no file."""
