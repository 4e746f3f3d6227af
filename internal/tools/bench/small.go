package main

import (
	"os"
	"time"
)

func (b *bench) smallPair() error {
	old, new, err := changedEvery(30).sized(3)(b)
	if err != nil {
		return err
	}
	mkpatch := b.mkpatch(nil, old, new)
	floor, err := b.idleProgram()
	if err != nil {
		return err
	}
	results, err := b.results(40*b.runs, append([]command{mkpatch, floor}, b.peerDiffs([]string{gnuDiff, gitDiff}, old, new)...)...)
	if err != nil {
		return err
	}
	if err := b.checkPatch(old, new, mkpatch.stdout); err != nil {
		return err
	}
	for i := range results {
		results[i].memory = 0 // It is below what peakMemory can tell.
	}
	results[0].print("small: 90 lines", b.verdict(results[0].time < 5*time.Millisecond, "under 5 ms"))
	for _, r := range results[1:] {
		r.print("")
	}
	return nil
}

// idleProgram builds a Go program that only exits. No command can be quicker.
func (b *bench) idleProgram() (command, error) {
	const source = "package main\n\nimport \"os\"\n\nfunc main() { os.Exit(0) }\n"
	c := command{label: "func main() { os.Exit(0) }", argv: []string{b.path("idle")}}
	if err := os.WriteFile(b.path("idle.go"), []byte(source), 0o666); err != nil {
		return c, err
	}
	return c, b.do(tool("go", "build", "-o", "idle", "idle.go"))
}
