package txn

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"
	"syscall"
	"testing"
)

// A fault strikes at the nth call that writes.
type fault struct {
	n       int
	lasting bool   // all later calls fail too, which is how a crash looks from outside
	do      func() // if set, it is called in place of failing
	struck  string
	calls   int
}

func (f *fault) gate(op, path string, call func() error) error {
	f.calls++
	if f.calls == f.n {
		f.struck = fmt.Sprintf("call %d (%s %s)", f.n, op, path)
		if f.do == nil {
			return syscall.EIO
		}
		f.do()
	}
	if f.calls > f.n && f.lasting {
		return syscall.EIO
	}
	return call()
}

// failNth fails the nth call of op, and no other.
func failNth(op string, n int) gate {
	match := nth(n, op)
	return func(o, path string, call func() error) error {
		if o == op && match(o, path) {
			return syscall.EIO
		}
		return call()
	}
}

// stride is 1, or samples the calls in a short run, as under Wine.
func stride() int {
	if testing.Short() {
		return 11
	}
	return 1
}

// everyCall runs try with a fault at each call in turn, until it strikes no more.
func everyCall(t *testing.T, atLeast int, try func(*fault)) {
	t.Helper()
	for n := 1; ; n += stride() {
		f := &fault{n: n}
		try(f)
		if f.struck != "" {
			continue
		}
		if n < atLeast {
			t.Fatalf("only %d calls were seen", n)
		}
		return
	}
}

// expectNoneTorn checks what holds at every moment: a path that is a file or
// link both before and after is wholly one or the other.
func expectNoneTorn(t tester, what string, got, old, new listing) {
	t.Helper()
	for path := range old {
		oldKind, _, _ := parse(old[path])
		newKind, _, _ := parse(new[path])
		if oldKind != Absent && newKind != Absent && got[path] != old[path] && got[path] != new[path] {
			t.Fatalf("%s: %s is %q, want %q or %q", what, path, got[path], old[path], new[path])
		}
	}
}

// expectRecovery recovers a tree, which then has to be what the report says.
func expectRecovery(t tester, what string, sys system, top string, old, new listing) Outcome {
	t.Helper()
	expectNoneTorn(t, what, list(t, top), old, new)
	unfinished, err := Unfinished(os.DirFS(top))
	must(t, err)
	report, err := sys.recover(t, top, nil)
	if err != nil || unfinished != (report.Outcome != Clean) || report.Notes() != nil {
		t.Fatalf("%s: Unfinished was %v; recovery: %v, %v", what, unfinished, report, err)
	}
	switch report.Outcome {
	case Undone:
		expect(t, what+", undone", top, old)
	case Finished:
		expect(t, what+", finished", top, new)
	case Clean:
	}
	return report.Outcome
}

func TestFailureAtEveryStep(t *testing.T) {
	eachSystem(t, systems[1:], func(t *testing.T, sys system) {
		everyCall(t, 70, func(f *fault) {
			top := plant(t, before)
			warnings, err := sys.commit(t, top, f.gate, plan(t, top, before, after))
			switch {
			case err != nil:
				if !errors.Is(err, syscall.EIO) || errors.Is(err, ErrUnfinished) {
					t.Fatalf("%s: %v", f.struck, err)
				}
				expect(t, f.struck, top, before)
			case warnings != nil:
				if expectRecovery(t, f.struck, sys, top, before, after) != Finished {
					t.Fatalf("%s: success with %q, but nothing to finish", f.struck, warnings)
				}
			case f.struck != "" && !strings.Contains(f.struck, "(link "):
				t.Fatalf("%s: the failure went unreported", f.struck)
			default:
				expect(t, f.struck, top, after)
			}
		})
	})
}

func TestCancelAtEveryStep(t *testing.T) {
	sys, late := systems[0], false
	everyCall(t, 70, func(f *fault) {
		top := plant(t, before)
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		f.do = cancel
		states := 0
		tree, done := sys.open(t, top, func(op, path string, call func() error) error {
			if op == "state" && f.struck == "" {
				states++
			}
			return f.gate(op, path, call)
		})
		defer done()
		_, err := tree.Commit(ctx, plan(t, top, before, after))
		if late = states == 2; late && err != nil || !late && !errors.Is(err, context.Canceled) {
			t.Fatalf("%s, past the point of no return: %v; error: %v", f.struck, late, err)
		}
		expect(t, f.struck, top, map[bool]listing{false: before, true: after}[late])
	})
}

func TestCrashAtEveryStep(t *testing.T) {
	eachSystem(t, systems[1:], func(t *testing.T, sys system) {
		everyCall(t, 70, func(f *fault) {
			top := plant(t, before)
			f.lasting = true
			_, err := sys.commit(t, top, f.gate, plan(t, top, before, after))
			outcome := expectRecovery(t, f.struck, sys, top, before, after)
			switch {
			case err == nil:
				expect(t, f.struck+", after success", top, after)
			case !errors.Is(err, ErrUnfinished):
				expect(t, f.struck+", after a plain error", top, before)
			case outcome == Clean:
				t.Fatalf("%s: %v, but nothing to recover", f.struck, err)
			}
		})
	})
}

// A matcher picks a call.
type matcher func(op, path string) bool

// dieAt is a crash just before the first call that matches.
func dieAt(match matcher, next gate) gate {
	dead := false
	return func(op, path string, call func() error) error {
		if dead = dead || match(op, path); dead {
			return syscall.EIO
		}
		return next(op, path, call)
	}
}

// nth matches the nth call of "OP" or "OP PATH".
func nth(n int, call string) matcher {
	return func(op, path string) bool {
		if call == op || call == op+" "+path {
			n--
		}
		return n == 0
	}
}

// switchOf matches the call that replaces a file. That of "sub/edit" is the last
// on the way from before to after.
func switchOf(path string) matcher {
	return func(_, p string) bool { return p == path }
}

func pass(_, _ string, call func() error) error { return call() }

// crash returns a tree whose commit has died.
func crash(t tester, sys system, old, new listing, at matcher) string {
	t.Helper()
	top := plant(t, old)
	_, _ = sys.commit(t, top, dieAt(at, pass), plan(t, top, old, new))
	lstat(t, top, journalName)
	return top
}

func TestCrashAtEveryStepOfRecovery(t *testing.T) {
	try := func(t *testing.T, sys system, at func() matcher, want Outcome) {
		t.Helper()
		everyCall(t, 15, func(f *fault) {
			top := crash(t, sys, before, after, at())
			f.lasting = true
			report, err := sys.recover(t, top, f.gate)
			if f.struck != "" {
				if !errors.Is(err, ErrUnfinished) {
					t.Fatalf("%s: recovery returned %v", f.struck, err)
				}
				report.Outcome = expectRecovery(t, f.struck, sys, top, before, after)
			}
			if report.Outcome != want {
				t.Fatalf("%s: outcome %v, want %v", f.struck, report.Outcome, want)
			}
		})
	}
	eachSystem(t, systems[1:3], func(t *testing.T, sys system) {
		try(t, sys, func() matcher { return switchOf("sub/edit") }, Undone)
	})
	try(t, systems[1], func() matcher { return nth(2, "state") }, Finished)
}
