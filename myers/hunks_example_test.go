package myers_test

import (
	"fmt"

	"github.com/mkpatch/mkpatch/myers"
)

func ExampleScript_Hunks() {
	old := []int{1, 2, 3, 4, 5, 6, 7, 8, 9}
	new := []int{1, 20, 3, 4, 5, 6, 7, 9}
	for _, h := range myers.Diff(old, new).Hunks(1) {
		fmt.Println("at", h.OldStart, old[h.OldStart:h.OldEnd], "becomes", new[h.NewStart:h.NewEnd])
	}
	// Output:
	// at 0 [1 2 3] becomes [1 20 3]
	// at 6 [7 8 9] becomes [7 9]
}
