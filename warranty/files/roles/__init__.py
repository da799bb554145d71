"""The first step of reading: gives each column a role, and asks where the file does not show it."""
