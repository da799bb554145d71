"""Life data, from any form that it comes in to one table."""
