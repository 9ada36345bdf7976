- id: symfort
  name: symfort check
  description: Find the wrong formulas on symmetrical components.
  entry: symfort check --allow-empty --allow-unreadable
  language: python
  files: (?i)\.(tex|ltx|latex|md|markdown|myst|qmd|rmd|rst|rest|ipynb|docx)$
  require_serial: true
