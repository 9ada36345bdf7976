- id: symfort
  name: symfort check
  description: Find the wrong formulas on symmetrical components.
  entry: symfort check --allow-empty
  language: python
  files: \.(tex|md|rst|ipynb)$
  require_serial: true
