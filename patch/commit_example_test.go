package patch_test

import (
	"fmt"
	"log"
	"slices"
	"strings"

	"github.com/mkpatch/mkpatch/patch"
)

func ExamplePatch_WriteMailbox() {
	const series = "From: Zoë <z@example.org>\nSubject: [PATCH 1/2] Fix docs\n\n--- a/README\n+++ b/README\n@@ -1 +1 @@\n-a\n+b\n\n" +
		"From: Al <al@example.org>\nDate: 1 May 2024 10:00 +0200\nSubject: [PATCH 2/2] Fix code\n\n--- a/x.go\n+++ b/x.go\n@@ -1 +1 @@\n-a\n+b\n"
	p, _ := patch.Parse(strings.NewReader(series), nil)
	p.Files = slices.DeleteFunc(p.Files, func(f *patch.File) bool { return f.Path() == "README" })
	var mailbox strings.Builder
	if err := p.WriteMailbox(&mailbox); err != nil {
		log.Fatal(err)
	}
	fmt.Println(p.Commits[0].Author, strings.Split(mailbox.String(), "\n")[1:4])
	// Output: Zoë <z@example.org> [From: Al <al@example.org> Date: Wed, 01 May 2024 10:00:00 +0200 Subject: [PATCH] Fix code]
}
