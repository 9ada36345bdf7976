"""Links between numbers: where a scope finds them, and how far two differ."""
