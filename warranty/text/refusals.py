"""What the validators of a request refuse, where a person can meet it by giving figures."""

from warranty.text.findings import Kind

MISSING = Kind("invalid_request", "{name} is required. Add it.")
