package tune

import (
	"runtime"
	"testing"
)

// Without that, a large file would be followed by eight times as much garbage.
func TestHeadroomShrinksBackAsTheHeapGrows(t *testing.T) {
	percent := func() uint64 { return measure("/gc/gogc:percent") }
	before := percent()
	t.Setenv("GOGC", "123")
	if ForTrees(); percent() != before {
		t.Fatalf("GOGC was set, and %d%% became %d%%", before, percent())
	}
	t.Setenv("GOGC", "")
	ForTrees()
	if got := percent(); got != 800 {
		t.Fatalf("a small heap may grow by %d%%, want 800%%", got)
	}
	large := make([]byte, 2*headroom)
	for tries := 0; percent() != 100 && tries < 1000; tries++ {
		runtime.GC()
	}
	if got := percent(); got != 100 {
		t.Errorf("a large heap may grow by %d%%, want 100%%", got)
	}
	runtime.KeepAlive(large)
}
