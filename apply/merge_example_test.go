package apply_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"testing/fstest"

	"github.com/mkpatch/mkpatch/apply"
	"github.com/mkpatch/mkpatch/patch"
)

// A patch for one release goes into the next, which has changed all its context.
func ExampleOptions_base() {
	ctx := context.Background()
	v1 := fstest.MapFS{"site.conf": {Data: []byte("name shop\n\nport 80\n\nlog off\n")}}
	v2 := fstest.MapFS{"site.conf": {Data: []byte("name store\n\nport 80\n\nlog on\n")}}
	p, _ := patch.Diff(ctx, "a/site.conf", "b/site.conf", v1["site.conf"].Data, []byte("name shop\n\nport 443\n\nlog off\n"), nil)
	plan, err := apply.NewPlan(ctx, v2, &apply.Options{Base: v1}, p)
	if err != nil {
		log.Fatal(err)
	}
	merged, _ := plan.ReadFile("site.conf")
	fmt.Printf("%q\n", merged)
	// Output: "name store\n\nport 443\n\nlog on\n"
}

func ExampleRefresh() {
	dir, _ := os.MkdirTemp("", "example")
	defer os.RemoveAll(dir)
	name := filepath.Join(dir, "fix.patch")
	_ = os.WriteFile(filepath.Join(dir, "site.conf"), []byte("# new\nname shop\nport 80\n"), 0o666)
	_ = os.WriteFile(name, []byte(patch.DiffText("a/site.conf", "b/site.conf", "name shop\nport 80\n", "name shop\nport 443\n")), 0o666)

	_, err := apply.Refresh(context.Background(), dir, nil, apply.PatchFile{Name: name})
	text, _ := os.ReadFile(name)
	fmt.Printf("%s%v\n", text, err)
	// Output:
	// --- a/site.conf
	// +++ b/site.conf
	// @@ -2,2 +2,2 @@
	//  name shop
	// -port 80
	// +port 443
	// <nil>
}
