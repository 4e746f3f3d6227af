package patch_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"testing/fstest"

	"github.com/mkpatch/mkpatch/patch"
)

func ExampleDiff() {
	old := []byte("host = example.org\nport = 80\n")
	new := []byte("host = example.org\nport = 443\n")
	p, err := patch.Diff(context.Background(), "a/site.conf", "b/site.conf", old, new, nil)
	if err != nil {
		log.Fatal(err)
	}
	if _, err := p.WriteTo(os.Stdout); err != nil {
		log.Fatal(err)
	}
	// Output:
	// --- a/site.conf
	// +++ b/site.conf
	// @@ -1,2 +1,2 @@
	//  host = example.org
	// -port = 80
	// +port = 443
}

func ExampleDiffFS() {
	// For directories on disk, use patch.DirFS.
	old := fstest.MapFS{"run": {Data: []byte("serve\n"), Mode: 0o644}}
	new := fstest.MapFS{
		"run":     {Data: []byte("serve\n"), Mode: 0o755},
		"VERSION": {Data: []byte("2\n"), Mode: 0o644},
	}
	p, err := patch.DiffFS(context.Background(), old, new, nil)
	if err != nil {
		log.Fatal(err)
	}
	if _, err := p.WriteTo(os.Stdout); err != nil {
		log.Fatal(err)
	}
	// Output:
	// diff --git a/VERSION b/VERSION
	// new file mode 100644
	// index 0000000000000000000000000000000000000000..0cfbf08886fca9a91cb753ec8734c84fcbe52c9f
	// --- /dev/null
	// +++ b/VERSION
	// @@ -0,0 +1 @@
	// +2
	// diff --git a/run b/run
	// old mode 100644
	// new mode 100755
}

func ExampleDiffFSFunc() {
	old := fstest.MapFS{"notes": {Data: []byte("one\ntwo\nthree\n")}}
	new := fstest.MapFS{"docs/notes": {Data: []byte("one\ntwo\nthree\nfour\n")}, "main.o": {}}
	show := func(f *patch.File) error {
		_, err := fmt.Printf("%s -> %s, %d%% alike\n", f.OldName, f.NewName, f.Similarity)
		return err
	}
	opts := &patch.Options{Renames: patch.SimilarRenames, Exclude: []string{"*.o"}}
	if _, err := patch.DiffFSFunc(context.Background(), old, new, show, opts); err != nil {
		log.Fatal(err)
	}
	// Output: a/notes -> b/docs/notes, 73% alike
}

func ExamplePatch_Reverse() {
	p, err := patch.Diff(context.Background(), "old", "new", []byte("off\n"), []byte("on\n"), nil)
	if err != nil {
		log.Fatal(err)
	}
	if _, err := p.Reverse().WriteTo(os.Stdout); err != nil {
		log.Fatal(err)
	}
	// Output:
	// --- new
	// +++ old
	// @@ -1 +1 @@
	// -on
	// +off
}
