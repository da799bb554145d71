"""The protocol: connections, access, bodies, parameters and problems."""
