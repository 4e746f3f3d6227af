package hunk_test

import (
	"context"
	"fmt"

	"github.com/mkpatch/mkpatch/hunk"
)

func ExampleHunk_Lines() {
	hunks, _ := hunk.Diff(context.Background(), []byte("a\nb\nc\n"), []byte("a\nc\nd\n"), nil)
	for line := range hunks[0].Lines() {
		fmt.Printf("%d %d %-6v %s", line.OldNumber, line.NewNumber, line.Op, line.Text)
	}
	// Output:
	// 1 1 equal  a
	// 2 0 delete b
	// 3 2 equal  c
	// 0 3 insert d
}
