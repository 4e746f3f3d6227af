package main

import (
	"os"
	"slices"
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
	results, err := b.results(40*b.runs, slices.Concat([]command{mkpatch}, b.peerDiffs([]string{gitDiff, gnuDiff}, old, new), []command{floor})...)
	if err != nil {
		return err
	}
	if err := b.checkPatch(old, new, mkpatch.stdout); err != nil {
		return err
	}
	for i := range results {
		results[i].memory = 0 // It is below what peakMemory can tell.
	}
	results[0].print("small: 90 lines", b.atMost(results[0].time, results[1].time, 1.2))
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
