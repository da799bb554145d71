"""What the commands that compute do."""
