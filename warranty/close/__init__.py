"""The close: a whole firm's provision at a balance date. Start at run.py."""
