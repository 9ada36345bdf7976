"""The prover that the first checker runs on, until the new core replaces it."""
