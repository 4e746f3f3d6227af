package tune

import (
	"runtime"
	"runtime/metrics"
	"testing"
)

func percent() uint64 {
	sample := []metrics.Sample{{Name: "/gc/gogc:percent"}}
	metrics.Read(sample)
	return sample[0].Value.Uint64()
}

// Without that, a large file would be followed by eight times as much garbage.
func TestHeadroomShrinksBackAsTheHeapGrows(t *testing.T) {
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
	if ForPatches(); percent() < 40 || percent() > 50 {
		t.Errorf("with patches, it may grow by %d%%, want about 50%%", percent())
	}
	runtime.KeepAlive(large)
}
