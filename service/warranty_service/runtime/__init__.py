"""The processes: the supervisor, the embedded store, sockets and disk space."""
