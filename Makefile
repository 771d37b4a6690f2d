# Every target first installs the system packages that it needs and that are missing: see tools/install.

VENV := target/venv
TARGET_DIR := $(or $(CARGO_TARGET_DIR),target)
PROGRAM := $(TARGET_DIR)/release/foreigners
NODE_MODULES := editors/vscode/node_modules/.package-lock.json
CARGO_TEST := cargo test --locked --release

.PHONY: demo release test test-ffmpeg test-slurm test-renpy test-neovim test-vscode vsix check-cross dist test-dist lint assets bench

demo: release
	$(PROGRAM) render sample-scripts/mvp.foreigners -o out/mvp.mp4

release:
	@tools/install build
	cargo build --release --locked

# make test [ONLY=part_of_a_name]
# The unit tests get overflow checks. The others run the program that `make demo` builds, which saves building another.
test: $(VENV)/ready
	@tools/install build test
	tools/cargo-checked test --lib $(ONLY)
	$(CARGO_TEST) --test e2e $(ONLY)
	$(CARGO_TEST) --doc $(ONLY)

# make test-ffmpeg VERSION=9.0 [ONLY=part_of_a_name] [FFMPEG_VERSIONS_DIR=dir]
test-ffmpeg: $(VENV)/ready
	@tools/install build test
	tools/cargo-ffmpeg '$(VERSION)' test --no-fail-fast $(ONLY)

# The tests are built first, so that the cluster does not idle through a build.
test-slurm:
	@tools/install build ffmpeg slurm
	$(CARGO_TEST) --test e2e --no-run
	tools/with-slurm $(CARGO_TEST) --test e2e slurm:: -- --ignored

# Debian puts renpy among the games, which are not on the path of root.
test-renpy:
	@tools/install build renpy
	PATH="$$PATH:/usr/games" $(CARGO_TEST) --test e2e renpy:: -- --ignored

test-neovim: release
	nvim="$$(tools/fetch-tools nvim nvim=0.12.2)/bin/nvim" && \
		PATH="$(abspath $(dir $(PROGRAM))):$$PATH" "$$nvim" --clean -l editors/neovim/test.lua

test-vscode: release $(NODE_MODULES)
	tools/npm-vscode run lint
	FOREIGNERS='$(abspath $(PROGRAM))' tools/npm-vscode test

# Writes the VS Code extension to target/foreigners.vsix.
vsix: $(NODE_MODULES)
	mkdir -p $(TARGET_DIR)
	tools/npm-vscode run package -- --out '$(abspath $(TARGET_DIR))/foreigners.vsix'

# Type-checks the program and its tests for Windows and macOS.
check-cross:
	@tools/install build
	tools/check-cross

# Writes target/dist/foreigners-VERSION-TARGET.tar.xz. CHECKED=1 packages the tests' quicker build, in target/dist-checked.
dist:
	@tools/install build dist
	tools/dist $(if $(CHECKED),--checked)

test-dist: dist
	@tools/install ffmpeg window
	tools/test-dist $(TARGET_DIR)/dist$(if $(CHECKED),-checked)

lint: $(VENV)/ready
	@tools/install build lint
	cargo fmt --check
	rustfmt --check --edition 2024 tests/e2e/faulty_gpu/driver.rs
	tools/cargo-checked clippy --all-targets -- -D warnings
	tools/cargo-checked clippy --all-targets --all-features -- -D warnings
	tools/cargo-checked clippy --no-default-features -- -D warnings
	$(VENV)/bin/ruff check
	$(VENV)/bin/ruff format --check benches tests tools
	$(VENV)/bin/mypy
	shellcheck .ci/run $$(grep -rl '^#!/usr/bin/env bash' tools) tests/e2e/mock_slurm/command.sh
	"$$(tools/fetch-tools actionlint actionlint=1.7.12)"/bin/actionlint .github/workflows/*.yml

# Draws the demo pack again.
assets: release
	$(PROGRAM) draw-pack assets

# make bench [PACK=dir] [ONLY=1min,5min]; `benches/run.py --help` lists the names.
# MoviePy goes in a folder of its own, because it holds Pillow to an old version.
bench: release $(VENV)/ready
	@tools/install ffmpeg bench $(if $(PACK),,pack) $(if $(findstring melt,$(ONLY)),melt)
	$(if $(findstring moviepy,$(ONLY)),$(VENV)/bin/pip install --quiet --target $(VENV)/moviepy --upgrade 'moviepy>=2')
	@PYTHONPATH=$(VENV)/moviepy $(VENV)/bin/python benches/run.py --program $(PROGRAM) \
		$(if $(PACK),--pack '$(PACK)') $(if $(ONLY),--only '$(ONLY)')

$(NODE_MODULES): editors/vscode/package-lock.json
	tools/npm-vscode ci

$(VENV)/ready: tools/requirements.txt
	@tools/install python
	python3 -m venv $(VENV)
	$(VENV)/bin/pip install --quiet --disable-pip-version-check --requirement $<
	touch $@
