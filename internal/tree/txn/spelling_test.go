package txn

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/mkpatch/mkpatch/internal/tools/testenv"
)

// The trees of a commit that changes only spellings, of files and of directories.
var (
	lower = listing{"readme": "644 same", "notes": "644 one", "src/sub/f": "644 f", "todir": "644 d", "tofile/x": "644 x"}
	upper = listing{"README": "644 same", "Notes": "644 two", "SRC/Sub/f": "644 f", "ToDir/y": "644 y", "ToFile": "644 X"}
)

func TestCrashAtEveryStepOfRespelling(t *testing.T) {
	t.Parallel()
	disk, sys := testenv.IgnoringCase(t), systems[0]
	everyCall(t, 50, func(f *fault) {
		top := plantIn(t, disk, lower)
		f.lasting = true
		_, err := sys.commit(t, top, f.gate, plan(t, top, lower, upper))
		if expectRecovery(t, f.struck, sys, top, lower, upper) == Clean {
			expect(t, f.struck, top, map[bool]listing{true: upper, false: lower}[err == nil])
		}
	})
}

func TestCompleteRespellingIsKept(t *testing.T) {
	top := plantIn(t, testenv.IgnoringCase(t), lower)
	_ = commit(t, top, dieAt(nth(2, "state"), pass), plan(t, top, lower, upper))
	if outcome := expectRecovery(t, "switched", systems[0], top, lower, upper); outcome != Finished {
		t.Errorf("got outcome %v", outcome)
	}
}

func TestNewTwinsNeverOverwriteEachOther(t *testing.T) {
	top, new := plantIn(t, testenv.IgnoringCase(t), nil), listing{}
	for i := range 20 {
		new[fmt.Sprint("A", i)], new[fmt.Sprint("a", i)] = "644 upper", "644 lower"
	}
	err := commit(t, top, nil, plan(t, top, nil, new))
	if !errors.Is(err, ErrChanged) || !strings.Contains(err.Error(), "a0: the name is taken") {
		t.Errorf("got %v", err)
	}
	expect(t, "after the collision", top, nil)
}
