"""The search for a fix, which begins only once a link has been refuted."""
