"""Documents, in every format."""
