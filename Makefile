CARGO_FLAGS := --release --locked --workspace
RELEASE := $(or $(CARGO_TARGET_DIR),target)/release
PREFIX ?= /usr/local
PHOTOS ?= target/demo/photos
SONG ?= target/demo/song.wav

.PHONY: demo demo-inputs build test lint schema bench score-beats install setup setup-test

demo: demo-inputs
	$(RELEASE)/beatreel make target/demo/photos -a target/demo/song.wav -y -o demo.mp4 \
		--brand Kiln --product 'Stoneware collection' --price 'from $$24' --cta kiln.example --style luxury

demo-inputs: build
	$(RELEASE)/examples/demo_inputs target/demo

build: setup
	cargo build $(CARGO_FLAGS) --lib --bins --examples

# The tests on real files run when BEATREEL_DATA names their folder.
test: setup-test
	cargo test $(CARGO_FLAGS) $(if $(BEATREEL_DATA),-- --include-ignored)

lint: setup-test
	cargo fmt --all --check && shellcheck scripts/*.sh .ci/run
	cargo clippy $(CARGO_FLAGS) --all-targets -- -D warnings
	RUSTDOCFLAGS='-D warnings' cargo doc $(CARGO_FLAGS) --no-deps --lib

schema: setup-test
	BEATREEL_WRITE_SCHEMA=1 cargo test $(CARGO_FLAGS) --lib the_published_schema_is_current

bench: demo-inputs setup-test
	cargo bench --locked --workspace --bench compare -- "$(PHOTOS)" "$(SONG)" $(PARTS)

score-beats: build setup-test
	$(RELEASE)/examples/score "$(FOLDER)"

install: build
	install -D $(RELEASE)/beatreel $(DESTDIR)$(PREFIX)/bin/beatreel

setup:
	@scripts/setup.sh

setup-test:
	@scripts/setup.sh test
