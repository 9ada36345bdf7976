"""The kernel, the search for certificates and counterexamples, and derivations."""
