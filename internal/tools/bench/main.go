// Bench runs the commands on large inputs beside GNU diff, GNU patch and git, and
// prints the results as Markdown. It is behind "make bench" and "make kernel".
//
//	bench [flags] speed    times each workload and holds it against its target
//	bench [flags] kernel   takes Linux from one version to another and back
//	bench [flags] sliders  counts the slidable blocks that we place as git does
//	bench [flags] kills    kills applypatch in the middle of an update, again and again
//	bench [flags] fetch    only downloads the Linux trees
//
// It needs Linux, xdelta3, and Debian's apt to fetch the trees. It exits with 1 if a
// target is missed, and with 2 if a result is wrong or cannot be had.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"regexp"
	"time"
)

// A bench is one run of this program.
type bench struct {
	ctx    context.Context
	bin    string // holds our commands
	cache  string // holds the Linux trees
	work   string // is beside the trees, so that it can hold hard links to them
	rows   *regexp.Regexp
	skip   *regexp.Regexp
	others bool
	shrink int
	runs   int
	kills  int
	cutOff time.Duration

	row    string // the one in hand
	misses []string
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	b := &bench{ctx: ctx}
	err := b.main()
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(2)
	}
	for _, miss := range b.misses {
		fmt.Fprintln(os.Stderr, "bench: missed in", miss)
	}
	if len(b.misses) > 0 {
		os.Exit(1)
	}
}

func (b *bench) main() error {
	if err := b.parseFlags(); err != nil {
		return err
	}
	task, ok := map[string]func() error{
		"speed": b.speed, "kernel": b.kernel, "sliders": b.sliders, "kills": b.killRuns, "fetch": b.fetchAll,
	}[flag.Arg(0)]
	if !ok || flag.NArg() != 1 {
		return errors.New("usage: bench [flags] speed|kernel|sliders|kills|fetch")
	}
	err := os.MkdirAll(b.cache, 0o777)
	if err != nil {
		return err
	}
	if b.work, err = os.MkdirTemp(b.cache, "work-"); err != nil {
		return err
	}
	defer os.RemoveAll(b.work)
	b.row = flag.Arg(0)
	return task()
}

func (b *bench) parseFlags() (err error) {
	flag.StringVar(&b.bin, "bin", "bin", "the `directory` of the built commands")
	flag.StringVar(&b.cache, "cache", "", "the `directory` of the Linux trees (default mkpatch/kernel in the user's cache)")
	rows := flag.String("rows", "", "run only the rows whose name matches this `regexp`")
	skip := flag.String("skip", "^$", "leave out the rows whose name matches this `regexp`")
	flag.BoolVar(&b.others, "others", false, "also run, once, the peers that no target is set against")
	flag.IntVar(&b.shrink, "shrink", 1, "divide the size of the large files by `N`")
	flag.IntVar(&b.runs, "runs", 5, "how often each command is timed")
	flag.IntVar(&b.kills, "kills", 200, "how often applypatch is killed")
	flag.DurationVar(&b.cutOff, "cutoff", 25*time.Second, "stop a timed peer after this long")
	flag.Parse()
	if min(b.runs, b.shrink) < 1 {
		return errors.New("-runs and -shrink have to be 1 or more")
	}
	if b.cache == "" {
		dir, err := os.UserCacheDir()
		if err != nil {
			return err
		}
		b.cache = filepath.Join(dir, "mkpatch", "kernel")
	}
	if b.rows, err = regexp.Compile(*rows); err != nil {
		return err
	}
	if b.skip, err = regexp.Compile(*skip); err != nil {
		return err
	}
	if b.cache, err = filepath.Abs(b.cache); err != nil {
		return err
	}
	b.bin, err = filepath.Abs(b.bin)
	return err
}

// wants reports whether the flags select a row.
func (b *bench) wants(row string) bool { return b.rows.MatchString(row) && !b.skip.MatchString(row) }

// path returns the path of a scratch file.
func (b *bench) path(name string) string { return filepath.Join(b.work, name) }
