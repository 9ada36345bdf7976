PYTHON ?= python3
BIN := .venv/bin
OLD ?= HEAD
NEW ?= .
CORPUS ?= tests/checker/documents

.PHONY: notes test lab lint derivations page messages bench compare fuzz

notes: .venv/with-plain
	mkdir -p build
	$(BIN)/symfort derive --all -o build/notes.tex
	$(BIN)/symfort derive --all -o build/notes.html
	@if command -v pdflatex >/dev/null || command -v xelatex >/dev/null \
		|| command -v lualatex >/dev/null || command -v tectonic >/dev/null; \
	then $(BIN)/symfort derive --all -o build/notes.pdf && echo "Open build/notes.pdf."; \
	else echo "No TeX engine was found, so there is no PDF. Open build/notes.html."; fi

test: .venv/with-test
	$(BIN)/pytest -n auto $(PYTEST_OPTIONS)

lab: .venv/with-jupyter
	$(BIN)/jupyter lab notebooks

lint: .venv/with-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

derivations: .venv/with-plain
	rm -rf derivations
	$(BIN)/symfort derive --all --split --format tex -o derivations
	$(BIN)/symfort derive --all --split --format md -o derivations
	$(BIN)/python -m symfort.catalogue.known

# The top of a page of the course, for the README. It needs TeX and pdftoppm.
page: .venv/with-plain
	mkdir -p build
	$(BIN)/symfort derive fault-lg --notation 012 -o build/page.pdf
	pdftoppm -png -gray -singlefile -r 96 -x 70 -y 125 -W 660 -H 650 build/page.pdf docs/page

messages: .venv/with-plain
	$(BIN)/symfort messages --update $(wildcard symfort/languages/*.po)

bench: .venv/with-plain
	$(BIN)/python benchmarks/run.py

compare: .venv/with-plain
	$(BIN)/python benchmarks/compare.py $(OLD) $(NEW) $(CORPUS)

fuzz: .venv/with-fuzz
	$(BIN)/python fuzz/verdicts.py 300000
	mkdir -p build/corpus
	$(BIN)/python fuzz/readers.py build/corpus -artifact_prefix=build/ -max_total_time=300

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/with-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".$(if $(filter plain,$*),,[$*])"
	touch $@
