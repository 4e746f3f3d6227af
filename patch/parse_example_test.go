package patch_test

import (
	"errors"
	"fmt"
	"log"
	"strings"

	"github.com/mkpatch/mkpatch/patch"
)

func ExampleParse() {
	const ticket = `Please try this:

    --- a/site.conf
    +++ b/site.conf
    @@ -2,2 +2,2 @@
     root /srv/shop;
    -listen 80;
    +listen 8080;
`
	p, err := patch.Parse(strings.NewReader(ticket), nil)
	if err != nil {
		log.Fatal(err)
	}
	for _, f := range p.Files {
		fmt.Println(f.NewName, "at line", f.Source.Line)
		for _, run := range f.Hunks[0].Runs {
			fmt.Printf("%q\n", run.Text)
		}
	}
	// Output:
	// b/site.conf at line 3
	// "root /srv/shop;\n"
	// "listen 80;\n"
	// "listen 8080;\n"
}

func ExampleSyntaxError() {
	const edited = `--- a/hosts
+++ b/hosts
@@ -1 +1,2 @@
 web1
+web2
+web3
`
	_, err := patch.Parse(strings.NewReader(edited), nil)
	if syntax, ok := errors.AsType[*patch.SyntaxError](err); ok {
		fmt.Println(syntax.Name, "is malformed at line", syntax.Line)
	}

	p, err := patch.Parse(strings.NewReader(edited), &patch.ParseOptions{Recount: true})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("recounted:", p.Files[0].Hunks[0].NewLen(), "new lines")
	// Output:
	// b/hosts is malformed at line 6
	// recounted: 3 new lines
}
