"""The `simreaders` command. Each subcommand has a module here; `jobs` holds the work that may run inside ParaView."""
