package myers_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/mkpatch/mkpatch/myers"
)

func ExampleDiff() {
	old := []string{"flour", "butter", "eggs", "milk"}
	new := []string{"flour", "oil", "eggs", "milk", "salt"}
	for _, e := range myers.Diff(old, new) {
		switch e.Op {
		case myers.Equal:
			fmt.Println(" ", old[e.OldStart:e.OldEnd])
		case myers.Delete:
			fmt.Println("-", old[e.OldStart:e.OldEnd])
		case myers.Insert:
			fmt.Println("+", new[e.NewStart:e.NewEnd])
		}
	}
	// Output:
	//   [flour]
	// - [butter]
	// + [oil]
	//   [eggs milk]
	// + [salt]
}

func ExampleMinimal() {
	// Long and unrelated sequences can take long, so set a limit.
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	script, err := myers.Minimal(ctx, []byte("ABCABBA"), []byte("CBABAC"))
	cancel()
	if err != nil {
		log.Fatal(err)
	}
	kept := 0
	for _, e := range script {
		if e.Op == myers.Equal {
			kept += e.OldEnd - e.OldStart
		}
	}
	fmt.Println(kept, "letters kept")
	// Output: 4 letters kept
}
