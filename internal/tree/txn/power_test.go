//go:build unix

package txn

import (
	"fmt"
	"io/fs"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
)

// A disk models what a power cut can leave. It learns what each call did by
// looking at the real tree, and so shares no assumption with the code under
// test. A change to names is atomic, and safe once every directory in it is
// synced. A write is safe once its file is synced. Any choice of the rest may
// be lost, in any order.
type disk struct {
	t      *testing.T
	top    string
	nodes  map[uint64]node // by inode number, which the system may use again
	issued node
	paths  map[string]node
	first  image
	now    image
	events []*event
}

type (
	node int
	slot struct {
		dir  node
		name string
	}
	image struct {
		names  map[slot]node
		values map[node]string // as in a listing
	}
)

const topNode node = 1

type event struct {
	from, to map[slot]node // a change to names, with 0 for none
	node     node          // or a write
	offset   int
	data     string
	unsynced map[node]bool
}

func watch(t *testing.T, top string) *disk {
	t.Helper()
	d := &disk{t: t, top: top}
	d.now = d.look()
	d.first = image{maps.Clone(d.now.names), maps.Clone(d.now.values)}
	return d
}

func (d *disk) look() image {
	im, nodes := image{map[slot]node{}, map[node]string{}}, map[uint64]node{}
	d.paths = map[string]node{}
	must(d.t, filepath.Walk(d.top, func(full string, info fs.FileInfo, err error) error {
		if err != nil {
			return err
		}
		st, _ := info.Sys().(*syscall.Stat_t)
		inode := st.Ino
		n := d.nodes[inode]
		if n == 0 {
			d.issued++
			n = d.issued
		}
		path := strings.TrimPrefix(full[len(d.top):], "/")
		nodes[inode], d.paths[path], im.values[n] = n, n, describe(d.t, full, info)
		if path != "" {
			im.names[slot{d.paths[parent(path)], info.Name()}] = n
		}
		return nil
	}))
	d.nodes = nodes
	return im
}

// record makes a call, and notes its effect.
func (d *disk) record(op, path string, call func() error) error {
	if op == "fsync" || op == "syncfs" {
		for _, e := range d.events {
			maps.DeleteFunc(e.unsynced, func(n node, _ bool) bool { return op == "syncfs" || n == d.paths[path] })
		}
		return nil
	}
	err := call()
	old := d.now
	d.now = d.look()
	e := &event{from: map[slot]node{}, to: map[slot]node{}, unsynced: map[node]bool{}}
	for _, names := range []map[slot]node{old.names, d.now.names} {
		for s := range names {
			if old.names[s] != d.now.names[s] {
				e.from[s], e.to[s], e.unsynced[s.dir] = old.names[s], d.now.names[s], true
			}
		}
	}
	if len(e.to) > 0 {
		d.events = append(d.events, e)
	}
	for n, value := range d.now.values {
		if was, known := old.values[n]; !known {
			d.first.values[n] = value
		} else if was != value {
			d.events = append(d.events, write(n, was, value))
		}
	}
	return err
}

func write(n node, old, new string) *event {
	start, end := 0, len(new)
	for start < len(old) && old[start] == new[start] {
		start++
	}
	for end <= len(old) && old[end-1] == new[end-1] {
		end--
	}
	return &event{node: n, offset: start, data: new[start:end], unsynced: map[node]bool{n: true}}
}

// cut returns what is on the disk if, of the events that are not safe, only
// those that survive have reached it.
func (d *disk) cut(survives func(event int) bool) image {
	im := image{maps.Clone(d.first.names), maps.Clone(d.first.values)}
	for i, e := range d.events {
		if len(e.unsynced) == 0 || survives(i) {
			im.apply(e)
		}
	}
	return im
}

func (im image) apply(e *event) {
	if e.node != 0 {
		value := []byte(im.values[e.node])
		value = append(value, make([]byte, max(0, e.offset+len(e.data)-len(value)))...)
		copy(value[e.offset:], e.data)
		im.values[e.node] = string(value)
	}
	for s, n := range e.from {
		if im.names[s] != n {
			return // it builds on an event that was lost
		}
	}
	maps.Copy(im.names, e.to)
}

func (im image) paths(dir node, prefix string, into map[string]node) map[string]node {
	for s, n := range im.names {
		if s.dir == dir && n != 0 {
			into[prefix+s.name] = n
			im.paths(n, prefix+s.name+"/", into)
		}
	}
	return into
}

func (im image) plant(t *testing.T) string {
	t.Helper()
	top, made := plant(t, nil), map[node]string{}
	paths := im.paths(topNode, "", map[string]node{})
	for _, path := range slices.Sorted(maps.Keys(paths)) {
		if n := paths[path]; made[n] != "" {
			must(t, os.Link(filepath.Join(top, made[n]), filepath.Join(top, path)))
		} else {
			put(t, top, path, im.values[n])
			made[n] = path
		}
	}
	return top
}

// cutPower returns a gate that tries power cuts before each sync. The cuts
// that are possible at any other moment are among those.
func (d *disk) cutPower(sys system) gate {
	random, tried, lastTry := rand.New(rand.NewPCG(1, 2)), map[string]bool{}, -1
	return func(op, path string, call func() error) error {
		if (op == "fsync" || op == "syncfs" || path == journalName) && lastTry != len(d.events) {
			lastTry = len(d.events)
			for i, survives := range []func(int) bool{
				func(int) bool { return false },
				func(i int) bool { return i == len(d.events)-1 },
				func(int) bool { return random.IntN(4) == 0 },
				func(int) bool { return random.IntN(2) == 0 },
				func(int) bool { return random.IntN(4) != 0 },
				func(i int) bool { return i%2 == 0 },
				func(i int) bool { return i%2 == 1 },
			} {
				if im := d.cut(survives); !tried[fmt.Sprint(im)] {
					tried[fmt.Sprint(im)] = true
					d.expectWhole(fmt.Sprintf("cut %d before %s %s", i, op, path), sys, im)
				}
			}
		}
		return d.record(op, path, call)
	}
}

func (d *disk) expectWhole(what string, sys system, im image) {
	top := im.plant(d.t)
	defer os.RemoveAll(top)
	if expectRecovery(d.t, what, sys, top, before, after) == Clean && !maps.Equal(list(d.t, top), after) {
		expect(d.t, what+", with no journal", top, before)
	}
}

// expectDurable checks the cuts that are possible once a run has returned.
func (d *disk) expectDurable(sys system, want listing) {
	for _, survives := range []func(int) bool{
		func(int) bool { return false },
		func(i int) bool { return i == len(d.events)-1 },
	} {
		top := d.cut(survives).plant(d.t)
		_, err := sys.recover(d.t, top, nil)
		must(d.t, err)
		expect(d.t, "a cut after the run", top, want)
	}
}

func TestPowerCutDuringCommit(t *testing.T) {
	eachSystem(t, systems, func(t *testing.T, sys system) {
		top := plant(t, before)
		d := watch(t, top)
		_, err := sys.commit(t, top, d.cutPower(sys), plan(t, top, before, after))
		must(t, err)
		d.expectDurable(sys, after)
	})
}

// A killed run leaves changes that were never synced, and so does a killed
// recovery. The recovery that follows has to sync them, though it did not make them.
func TestPowerCutDuringRecovery(t *testing.T) {
	eachSystem(t, systems, func(t *testing.T, sys system) {
		for _, c := range []struct {
			at   matcher
			want listing
		}{{switchOf("sub/edit"), before}, {afterSwitchOf("sub/edit"), after}, {nth(4, "fsync "+journalName), after}} {
			top := plant(t, before)
			d := watch(t, top)
			_, _ = sys.commit(t, top, dieAt(c.at, d.record), plan(t, top, before, after))
			_, _ = sys.recover(t, top, (&fault{n: 6, lasting: true}).before(d.record))
			_, err := sys.recover(t, top, d.cutPower(sys))
			must(t, err)
			d.expectDurable(sys, c.want)
		}
	})
}

func afterSwitchOf(path string) matcher {
	last := ""
	return func(_, p string) bool {
		found := last == path
		last = p
		return found
	}
}

func (f *fault) before(next gate) gate {
	return func(op, path string, call func() error) error {
		return f.gate(op, path, func() error { return next(op, path, call) })
	}
}

func TestSyncsAreBatched(t *testing.T) {
	many := listing{}
	for i := range 200 {
		many[fmt.Sprintf("d%d/f%d", i%20, i)] = "644 new"
	}
	count := func(new listing, noSync bool) (fsyncs, syncfs int) {
		top := plant(t, nil)
		tree, done := open(t, top, func(op, _ string, call func() error) error {
			fsyncs += strings.Count(op, "fsync")
			syncfs += strings.Count(op, "syncfs")
			return call()
		})
		defer done()
		if !canSyncVolume(tree.top.file) {
			t.Skip("skipped: this file system cannot be synced as a whole")
		}
		tree.noSync = noSync
		_, err := tree.Commit(t.Context(), plan(t, top, nil, new))
		must(t, err)
		return fsyncs, syncfs
	}
	if fsyncs, syncfs := count(many, false); fsyncs > 5 || syncfs != 3 {
		t.Errorf("200 files: %d calls of fsync and %d of syncfs, want 5 and 3", fsyncs, syncfs)
	}
	if fsyncs, syncfs := count(listing{"f": "644 new"}, false); fsyncs == 0 || syncfs != 0 {
		t.Errorf("one file: %d calls of fsync and %d of syncfs, want only fsync", fsyncs, syncfs)
	}
	if fsyncs, syncfs := count(many, true); fsyncs+syncfs != 0 {
		t.Errorf("NoSync: %d calls of fsync and %d of syncfs", fsyncs, syncfs)
	}
}
