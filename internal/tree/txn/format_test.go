//go:build unix

package txn

import (
	"bytes"
	"os"
	"reflect"
	"strconv"
	"strings"
	"testing"
)

// The files in testdata/v1 are trees that a killed run left with a journal of
// version 1. Every release has to recover them, so they are never made anew.
func fixture(t tester, name string) listing {
	t.Helper()
	data, err := os.ReadFile("testdata/v1/" + name + ".txt")
	must(t, err)
	l := listing{}
	for line := range strings.Lines(string(data)) {
		path, quoted, _ := strings.Cut(strings.TrimSpace(line), " ")
		value, err := strconv.Unquote(quoted)
		must(t, err)
		l[path] += value
	}
	return l
}

var fixtures = map[string]string{
	"staging": "before", "switching": "before", "switching-by-links": "before", "switched": "after", "cleaning": "after",
}

func TestVersion1IsRecovered(t *testing.T) {
	for name, want := range fixtures {
		top := plant(t, fixture(t, name))
		if report, err := recoverTree(t, top, nil); err != nil || report.Outcome == Clean || report.Notes() != nil {
			t.Errorf("%s: %v, %v", name, report, err)
		}
		expect(t, name, top, fixture(t, want))
	}
}

func fixtureJournal(t tester, name string) []byte {
	t.Helper()
	_, _, data := parse(fixture(t, name)[journalName])
	return []byte(data)
}

func TestVersion1IsWritten(t *testing.T) {
	want := fixtureJournal(t, "switched")
	r, err := decode(want)
	must(t, err)
	if got := append(r.head(), r.tail()...); !bytes.Equal(got, want) {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestJournalCutAnywhere(t *testing.T) {
	staging, switched := fixtureJournal(t, "staging"), fixtureJournal(t, "switched")
	for n := range staging {
		for _, zeros := range []int{0, len(staging) - n} {
			if r, err := decode(append(staging[:n:n], make([]byte, zeros)...)); err != nil || r.state != stateOld {
				t.Fatalf("before the switch, cut at %d with %d zeros: %v", n, zeros, err)
			}
		}
	}
	for n := stateOffset + 1; n < len(switched); n++ {
		if _, err := decode(switched[:n]); err == nil {
			t.Fatalf("in the switch, a cut at %d went unnoticed", n)
		}
	}
}

// reseal mends the checksums, which the fuzzer could never find.
func reseal(data []byte) []byte {
	start := min(stateOffset+2, len(data))
	out, body := bytes.Clone(data[:start]), []byte(nil)
	for line := range bytes.Lines(data[start:]) {
		if bytes.HasPrefix(line, []byte("end ")) {
			out, body = append(out, seal(body)...), nil
		} else {
			body = append(body, line...)
		}
	}
	return append(out, body...)
}

// FuzzJournal recovers a real interrupted tree by an arbitrary journal. Whatever
// that says, .git and all outside the tree stay as they are.
func FuzzJournal(f *testing.F) {
	for name := range fixtures {
		f.Add(fixtureJournal(f, name))
	}
	bait := listing{"file": "644 FIVE", "empty": plainDir}
	tree := listing{}
	for path, value := range fixture(f, "switching").with(listing{"out": "-> ../outside", "git": "-> .git"}) {
		tree["top/"+path] = value
	}
	for path, value := range bait {
		tree["top/.git/"+path], tree["outside/"+path] = value, value
	}
	for _, dir := range []string{"out", "git", ".git", "../outside"} {
		f.Add(bytes.ReplaceAll(fixtureJournal(f, "switching"), []byte(`"todir/`), []byte(`"`+dir+"/")))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		_, _ = decode(data)
		data = reseal(data)
		r, err := decode(data)
		if err != nil || len(r.steps) == 0 {
			return
		}
		if again, err := decode(append(r.head(), r.tail()...)); err != nil || !reflect.DeepEqual(r, again) {
			t.Fatalf("the journal does not survive being written again: %v", err)
		}
		base := plant(t, tree.with(listing{"top/" + journalName: "600 " + string(data)}))
		_, _ = recoverTree(t, base+"/top", nil)
		expect(t, "outside", base+"/outside", bait)
		expect(t, ".git", base+"/top/.git", bait)
	})
}
