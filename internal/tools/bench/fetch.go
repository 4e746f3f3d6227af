package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// A release is a Linux tree as Debian serves it.
type release struct {
	name   string
	deb    string
	oldest bool // of the versions on offer, and else the newest
}

var (
	oldLinux    = release{"old", "linux-source-6.1", true}
	stableLinux = release{"stable", "linux-source-6.1", false}
	majorLinux  = release{"major", "linux-source-6.12", false}
	releases    = []release{oldLinux, stableLinux, majorLinux}
)

func (b *bench) tree(r release) string { return filepath.Join(b.cache, r.name) }

func (b *bench) versionFile(r release) string { return b.tree(r) + ".version" }

func (b *bench) fetchAll() error { return b.fetch(releases...) }

// fetch downloads the trees that the cache lacks. A tree gets its name only once
// it is whole.
func (b *bench) fetch(wanted ...release) error {
	for _, r := range wanted {
		_, err := os.Stat(b.tree(r))
		if errors.Is(err, fs.ErrNotExist) {
			err = b.download(r)
		}
		if err != nil {
			return fmt.Errorf("fetching %s: %w", r.deb, err)
		}
	}
	return nil
}

func (b *bench) download(r release) error {
	offers, err := b.output(tool("apt-cache", "madison", r.deb))
	if err != nil {
		return err
	}
	version := pickVersion(offers, r.oldest)
	if version == "" {
		return errors.New("apt knows no such package; it is in Debian 12, after apt-get update")
	}
	fmt.Fprintf(os.Stderr, "fetching %s %s into %s\n", r.deb, version, b.tree(r))
	dir := b.path("download")
	if err := os.Mkdir(dir, 0o777); err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	err = b.do(
		tool("apt-get", "download", r.deb+"="+version).in(dir),
		tool("sh", "-c", "dpkg-deb -x ./*.deb .").in(dir),
		tool("tar", "--no-same-owner", "-xf", "usr/src/"+r.deb+".tar.xz").in(dir),
	)
	if err != nil {
		return err
	}
	if err := os.WriteFile(b.versionFile(r), []byte(version+"\n"), 0o666); err != nil {
		return err
	}
	return os.Rename(filepath.Join(dir, r.deb), b.tree(r))
}

// pickVersion reads the table of apt-cache madison, which has the newest first.
func pickVersion(offers string, oldest bool) (version string) {
	for line := range strings.Lines(offers) {
		if cells := strings.Split(line, "|"); len(cells) == 3 && (oldest || version == "") {
			version = strings.TrimSpace(cells[1])
		}
	}
	return version
}
