"""The papers' other tables. Each is a module with a function `run(bench) -> Table`."""
