"""Any mechanism, by following its loop closure."""
