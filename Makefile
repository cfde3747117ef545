PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.installed

.PHONY: demo test golden options lint fuzz bench compare pictures clean

demo: $(READY)  ## cut a whole part with four tools into out/
	mkdir -p out
	$(BIN)/camround sample_parts/bracket.dxf --config sample_parts/camround.toml \
		-o out/bracket.nc --preview out/bracket.html --report out/bracket.json

test: $(READY)
	$(BIN)/pytest -n auto

golden: $(READY)  ## rewrite the stored programs; read the diff before you commit it
	$(BIN)/python -m tests.end_to_end.goldens

options: $(READY)  ## rewrite the tables in docs/options.md
	$(BIN)/python -m tools.options_table

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/biome ci --error-on-warnings

fuzz: $(READY)  ## hard cases through the offset and the core, then as jobs, DXF files and whole parts
	$(BIN)/python -m tools.fuzz --cases 10000
	$(BIN)/python -m tools.fuzz.jobs --cases 1000
	$(BIN)/python -m tools.fuzz.adaptive --cases 2000
	$(BIN)/python -m tools.fuzz.exports --cases 1000
	$(BIN)/python -m tools.fuzz.parts --cases 1000
	$(BIN)/python -m tools.fuzz.carving
	$(BIN)/python -m tools.fuzz.clamps 200

bench: $(READY)
	$(BIN)/python -m tools.bench

compare: $(READY)  ## the table in docs/load.md
	$(BIN)/python -m tools.compare

pictures: $(READY)  ## redraw docs/pictures/ (needs Chromium)
	$(BIN)/python -m tools.pictures
	$(BIN)/python -m tools.part_picture
	$(BIN)/python -m tools.adaptive_picture

clean:
	rm -rf .venv .tools build dist out

$(READY): pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[dev,nest]'
	$(BIN)/python -m compileall -q cam_round
	touch $@
