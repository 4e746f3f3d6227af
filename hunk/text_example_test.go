package hunk_test

import (
	"fmt"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/myers"
)

func ExampleDiffWords() {
	old, new := "Hello world!", "Hello wide universe!"
	for _, e := range hunk.DiffWords(old, new) {
		fmt.Printf("%v %q %q\n", e.Op, old[e.OldStart:e.OldEnd], new[e.NewStart:e.NewEnd])
	}
	// Output:
	// equal "Hello " "Hello "
	// delete "world" ""
	// insert "" "wide universe"
	// equal "!" "!"
}

func ExampleDiffChars() {
	// The two flags share their first code point.
	old, new := "Go 🇫🇷", "Go 🇫🇮"
	for _, e := range hunk.DiffChars(old, new) {
		fmt.Printf("%v %q %q\n", e.Op, old[e.OldStart:e.OldEnd], new[e.NewStart:e.NewEnd])
	}
	// Output:
	// equal "Go " "Go "
	// delete "🇫🇷" ""
	// insert "" "🇫🇮"
}

func ExampleWords() {
	fmt.Printf("%q\n", hunk.Words("don't call os.Exit(1.5)"))
	// Output: ["don't" "call" "os" "." "Exit" "(" "1.5" ")"]
}

func ExampleChars() {
	// An "e" with a combining accent is one character.
	fmt.Println(myers.Levenshtein(hunk.Chars("cafe\u0301"), hunk.Chars("cafs")))
	// Output: 1
}
