"""The first step of reading: proposes a layout and a role for each column, and asks where it cannot."""
