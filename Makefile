PREFIX    ?= /usr/local
FUZZTIME  ?= 30s
VERSION   ?= $(shell packaging/version.sh)
PLATFORMS ?= linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64 windows/arm64

# The commands are pure Go, so that they link statically and cross-compile.
export CGO_ENABLED ?= 0

# The property tests draw the same cases each time. RAPID_SEED=0 draws new ones.
export RAPID_SEED ?= 1

LINT_VERSION := v2.15.0
LINT_DIR     := $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/mkpatch/tools/lint-$(LINT_VERSION)
LINT         := $(LINT_DIR)/golangci-lint

# Slow tests hide behind build tags. These are all that name no platform.
TAGS = $(shell grep -rh --include='*.go' '^//go:build ' . | cut -d' ' -f2- | grep -oE '[a-z][a-z0-9_]*' | sort -u | \
	grep -vxE "unix|cgo|race|ignore|$$(go tool dist list | tr '/\n' '||')gc" | paste -sd, -)

.PHONY: build test lint linter vet cross fuzz api install dist release-test clean

build:
	go build -ldflags="-X $$(go list -m)/cmd/internal/cli.version=$(VERSION)" -o bin/ ./cmd/...

test:
	go test ./...

# Between them, Linux and Windows compile every file.
lint: $(LINT)
	GOOS=linux $(LINT) run --allow-parallel-runners --build-tags='$(TAGS)' ./...
	GOOS=windows GOARCH=amd64 $(LINT) run --allow-parallel-runners --build-tags='$(TAGS)' ./...

linter: $(LINT)

$(LINT):
	GOBIN='$(LINT_DIR)' GOOS= GOARCH= go install -ldflags='-s -w' \
		github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)

vet:
	go build ./...
	go vet -tags='$(TAGS)' ./...

cross:
	GOOS=darwin GOARCH=arm64 $(MAKE) vet
	GOOS=windows GOARCH=amd64 $(MAKE) vet

# go test fuzzes one target at a time.
fuzz:
	@set -e; for dir in $$(grep -rl --include='*_test.go' '^func Fuzz' . | xargs -n1 dirname | sort -u); do \
		for target in $$(sed -n 's/^func \(Fuzz[A-Za-z0-9_]*\)(.*/\1/p' $$dir/*_test.go); do \
			echo "$$dir: $$target"; \
			go test -run='^$$' -fuzz="^$$target\$$" -fuzztime='$(FUZZTIME)' $$dir; \
		done; \
	done

# These take minutes, and keep three Linux trees in the user's cache directory.
# BENCHFLAGS='-rows trees -runs 3' selects; -h lists the flags.
.PHONY: bench kernel kills sliders

bench: build
	go run ./internal/tools/bench $(BENCHFLAGS) speed

kernel: build
	go run ./internal/tools/bench $(BENCHFLAGS) kernel

kills: build
	go run ./internal/tools/bench $(BENCHFLAGS) kills

sliders:
	go run ./internal/tools/bench $(BENCHFLAGS) sliders

# Records the exported API in testdata/api.txt.
api:
	go test ./e2e -run '^TestAPI$$' -update-api

# After "make build", "sudo make install" has nothing to build and needs no Go.
bin/mkpatch: go.mod $(shell find apply cmd hunk internal myers patch -name testdata -prune -o -print)
	$(MAKE) build

# The shell leaves the tilde in PREFIX=~/.local alone unless it is bash.
install: bin/mkpatch
	packaging/install.sh bin '$(DESTDIR)$(patsubst ~/%,$(HOME)/%,$(PREFIX))'

dist:
	packaging/dist.sh '$(VERSION)' $(PLATFORMS)

# Installs from an archive, a Debian package and a clone, and builds dist twice.
release-test:
	go test -tags=release ./e2e -run '^TestRelease$$'

# Runs the commands for Windows, and the commit's tests, under Wine.
.PHONY: windows-test
windows-test:
	e2e/wine.sh

# Runs the playbook of docs/recipes.md on this machine. This needs Ansible.
.PHONY: ansible-test
ansible-test:
	go test -count=1 -tags=ansible ./e2e -run '^TestAnsible$$'

# This needs Node.js and Chromium.
.PHONY: browser-test
browser-test: build
	cd e2e/browser && npm ci --no-audit --no-fund && node --test pages.test.js

clean:
	rm -rf bin dist

# Places drifted hunks of the Linux trees beside GNU patch and git apply.
.PHONY: drift
DRIFT_TREES ?= $(addprefix $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/mkpatch/kernel/,old stable major)

drift: build
	$(if $(filter file,$(origin DRIFT_TREES)),go run ./internal/tools/bench fetch)
	go run ./internal/tools/drift $(DRIFTFLAGS) $(DRIFT_TREES)

# The main job on a copy of a small tree: make a patch, verify it, apply it twice.
.PHONY: example

example: build
	@rm -rf bin/example && cp -R testdata/example bin/example
	bin/mkpatch bin/example/old bin/example/new > bin/example/x.patch
	@cat bin/example/x.patch
	bin/verifypatch bin/example/old bin/example/new bin/example/x.patch
	bin/applypatch -d bin/example/old bin/example/x.patch
	bin/applypatch -d bin/example/old bin/example/x.patch
