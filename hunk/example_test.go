package hunk_test

import (
	"bytes"
	"context"
	"fmt"
	"log"

	"github.com/mkpatch/mkpatch/hunk"
)

func ExampleDiff() {
	old := []byte("server {\n  name example;\n  root /srv;\n  listen 80;\n}\n")
	new := []byte("server {\n  name example;\n  root /srv;\n  listen 443;\n}\n")
	around := 1
	hunks, err := hunk.Diff(context.Background(), old, new, &hunk.Options{Context: &around})
	if err != nil {
		log.Fatal(err)
	}
	marks := map[hunk.Op]string{hunk.Equal: " ", hunk.Delete: "-", hunk.Insert: "+"}
	for _, h := range hunks {
		fmt.Printf("line %d, in %q\n", h.OldStart+1, h.Heading)
		for _, run := range h.Runs {
			for line := range bytes.Lines(run.Text) {
				fmt.Printf("%s%s", marks[run.Op], line)
			}
		}
	}
	// Output:
	// line 3, in "server {"
	//    root /srv;
	// -  listen 80;
	// +  listen 443;
	//  }
}

func ExampleDiff_whiteSpace() {
	old, new := []byte("a = 1\n"), []byte("a\t=  1 \r\n")
	hunks, err := hunk.Diff(context.Background(), old, new, &hunk.Options{IgnoreSpaceChange: true})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(len(hunks), "hunks")
	// Output: 0 hunks
}
