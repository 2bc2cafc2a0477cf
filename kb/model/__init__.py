"""The one `Mechanism`: its parts, their checks and its graph."""
