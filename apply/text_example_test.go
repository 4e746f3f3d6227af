package apply_test

import (
	"context"
	"fmt"
	"io/fs"
	"log"
	"strings"
	"testing/fstest"

	"github.com/mkpatch/mkpatch/apply"
	"github.com/mkpatch/mkpatch/patch"
)

func ExampleText() {
	diff := patch.DiffText("app.ini", "app.ini", "[server]\nport = 80\n", "[server]\nport = 443\n")
	patched, err := apply.Text("[server]\nport = 80\n", diff)
	fmt.Printf("%q %v\n", patched, err)
	_, err = apply.Text("[server]\nport = 8080\n", diff)
	fmt.Println(err)
	// Output:
	// "[server]\nport = 443\n" <nil>
	// app.ini: hunk 1 of 1 does not fit
}

func ExamplePlan_FS() {
	tree := fstest.MapFS{"etc/motd": {Data: []byte("hello\n")}}
	p, _ := patch.Parse(strings.NewReader("diff --git a/etc/motd b/etc/issue\nrename from etc/motd\nrename to etc/issue\n"), nil)
	plan, err := apply.NewPlan(context.Background(), tree, nil, p)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(fs.Glob(plan.FS(), "etc/*"))
	// Output: [etc/issue] <nil>
}
