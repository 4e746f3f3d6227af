package myers_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"strings"

	"github.com/mkpatch/mkpatch/myers"
)

func ExampleDistance() {
	fmt.Println(myers.Distance([]rune("kitten"), []rune("sitting")))
	// Output: 5
}

func ExampleLCS() {
	fmt.Println(string(myers.LCS([]rune("kitten"), []rune("sitting"))))
	// Output: ittn
}

func ExampleLevenshtein() {
	fmt.Println(myers.Levenshtein([]rune("kitten"), []rune("sitting")))
	// Output: 3
}

func ExampleLevenshteinWithin() {
	for _, command := range []string{"commit", "checkout", "config"} {
		if d, ok := myers.LevenshteinWithin([]rune("comit"), []rune(command), 2); ok {
			fmt.Println(command, d)
		}
	}
	// Output: commit 1
}

func ExampleAlign() {
	old, new := "kitten", "sitting"
	script, err := myers.Align(context.Background(), []byte(old), []byte(new))
	if err != nil {
		log.Fatal(err)
	}
	for _, e := range script {
		fmt.Printf("%v %q %q\n", e.Op, old[e.OldStart:e.OldEnd], new[e.NewStart:e.NewEnd])
	}
	// Output:
	// substitute "k" "s"
	// equal "itt" "itt"
	// substitute "e" "i"
	// equal "n" "n"
	// insert "" "g"
}

func ExampleScript_Steps() {
	old, new := []string{"eggs", "milk", "tea"}, []string{"milk", "tea", "jam"}
	for s := range myers.Diff(old, new).Steps() {
		switch s.Op {
		case myers.Delete:
			fmt.Println(s.Old, s.New, "-", old[s.Old])
		case myers.Insert:
			fmt.Println(s.Old, s.New, "+", new[s.New])
		default:
			fmt.Println(s.Old, s.New, "=", old[s.Old])
		}
	}
	// Output:
	// 0 0 - eggs
	// 1 0 = milk
	// 2 1 = tea
	// 3 2 + jam
}

func ExampleDiffBy() {
	old, new := []string{"Host", "Accept"}, []string{"host", "cookie", "accept"}
	for _, e := range myers.DiffBy(old, new, strings.ToLower) {
		fmt.Println(e.Op, new[e.NewStart:e.NewEnd])
	}
	// Output:
	// equal [host]
	// insert [cookie]
	// equal [accept]
}

func ExampleDiffFunc() {
	old, new := []float64{1.0, 2.0, 3.0}, []float64{1.01, 2.99}
	near := func(x, y float64) bool { return math.Abs(x-y) < 0.1 }
	for _, e := range myers.DiffFunc(old, new, near) {
		fmt.Println(e.Op, old[e.OldStart:e.OldEnd])
	}
	// Output:
	// equal [1]
	// delete [2]
	// equal [3]
}
