"""The SQL tables, and the store through which everything reads and writes them."""
