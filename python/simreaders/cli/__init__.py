"""The `simreaders` command. Each subcommand has a module with its arguments and what it prints."""
