"""The subcommands, one in each module. Each imports its heavy libraries only when it runs."""
