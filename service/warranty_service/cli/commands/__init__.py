"""A file for each subcommand, with its flags. Each imports its work only when it is run."""
