"""From users' values to symbols, and from symbols to runs."""
