"""Documents, figures, plots and reports, in every format."""
