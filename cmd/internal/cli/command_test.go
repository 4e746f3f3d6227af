package cli

import (
	"errors"
	"fmt"
	"strings"
	"testing"
)

// demo has a flag of each kind, and text that each output has to escape.
func demo() *Command {
	flags := new(Flags)
	flags.Bool(new(bool), "quiet", "q", `don't print [a]: "$HOME" or C:\new`)
	flags.Int(new(int), "fuzz", "F", 2, "let `N` lines differ")
	flags.String(new(string), "output", "o", "", "write to `FILE`")
	flags.String(new(string), "directory", "d", "", "work in `DIR`")
	colour := flags.String(new(string), "color", "", "auto", "say `WHEN` to colour, which takes so many words that one line is too short")
	colour.Bare, colour.Words = "always", []string{"auto", "always", "never"}
	flags.Bool(new(bool), "a-very-long-name-for-a-flag", "", ".starts with a dot")
	flags.Bool(new(bool), "secret", "", "is hidden").Hidden = true
	return &Command{
		Name:     "demo",
		Summary:  "show a command",
		Operands: "OLD NEW",
		Examples: []Example{{`demo -q 'a b' ~/c > "d"`, "Compare."}},
		About:    "One paragraph, where\n.git starts a line.\n\nA list:\n  first\n  second",
		Exit:     "Exit status: 0 or 2.",
		Flags:    flags,
		Groups:   []Group{{"Everyday flags", "output quiet"}, {"Where it's done", "directory fuzz"}},
	}
}

// parsed returns the demo with the flags that Parse adds.
func parsed(t *testing.T) *Command {
	t.Helper()
	c := demo()
	if done, err := c.Parse(nil); done || err != nil {
		t.Fatalf("Parse = %v, %v", done, err)
	}
	return c
}

func TestHelp(t *testing.T) {
	const want = `
Everyday flags:
  -o, --output FILE         write to FILE
  -q, --quiet               don't print [a]: "$HOME" or C:\new

Where it's done:
  -d, --directory DIR       work in DIR
  -F, --fuzz N              let N lines differ (default 2)

Other flags:
      --color[=WHEN]        say WHEN to colour, which takes so many words that
                            one line is too short (default auto)
      --a-very-long-name-for-a-flag
                            .starts with a dot
      --generate WHAT  `
	if got := parsed(t).help(); !strings.HasPrefix(got, "Examples:\n") || !strings.Contains(got, want) {
		t.Errorf("help is\n%s\nwant examples first, and%s", got, want)
	}
}

func TestBadUsage(t *testing.T) {
	for arg, want := range map[string]string{
		"--secrets":              "unknown flag: --secrets",
		"--fuzz":                 "needs an argument: --fuzz",
		"--quie":                 "unknown flag: --quie",
		"---quiet":               "bad flag syntax: ---quiet",
		"--=1":                   "bad flag syntax: --=1",
		"-qzq":                   "unknown shorthand flag: 'z' in -zq",
		"-qF":                    "needs an argument: 'F' in -F",
		"--quiet=no":             `invalid argument "no" for "-q, --quiet" flag: must be true or false`,
		"-F0x10":                 "want a decimal number",
		"-F1_0":                  "want a decimal number",
		"-F99999999999999999999": "the number is too large",
		"--generate=csh":         `man, bash, zsh or fish, not "csh"`,
		"--generate=":            `man, bash, zsh or fish, not ""`,
	} {
		_, err := demo().Parse([]string{arg})
		if usage, ok := errors.AsType[UsageError](err); !ok || !strings.Contains(usage.Error(), want) {
			t.Errorf("%s: got %v, want a usage error with %q", arg, err, want)
		}
	}
}

func TestFlagsAreRead(t *testing.T) {
	for line, want := range map[string]string{
		"":                          `false 2 "auto" [] []`,
		"a -q - b":                  `true 2 "auto" [] [a - b]`,
		"-qF010 -x a -x=b -xc":      `true 10 "auto" [a b c] []`,
		"-qF 1 --exclude -q":        `true 1 "auto" [-q] []`,
		"-x= --exclude= -x --":      `false 2 "auto" [=  --] []`,
		"--fuzz=1 --fuzz -3":        `false -3 "auto" [] []`,
		"-q --quiet=false":          `false 2 "auto" [] []`,
		"-q=false --color never":    `false 2 "always" [] [never]`,
		"--color=never -- -q -- -F": `false 2 "never" [] [-q -- -F]`,
	} {
		var (
			flags   Flags
			quiet   bool
			fuzz    int
			colour  string
			exclude []string
		)
		flags.Bool(&quiet, "quiet", "q", "")
		flags.Int(&fuzz, "fuzz", "F", 2, "")
		flags.String(&colour, "color", "", "auto", "").Bare = "always"
		flags.Strings(&exclude, "exclude", "x", "")
		err := flags.parse(strings.Fields(line))
		if got := fmt.Sprintf("%v %d %q %v %v", quiet, fuzz, colour, exclude, flags.Args()); got != want || err != nil {
			t.Errorf("%s: got %s, %v; want %s", line, got, err, want)
		}
		if flags.Given("quiet") != quiet || flags.Given("fuzz") != (fuzz != 2) {
			t.Errorf("%s: Given is wrong", line)
		}
	}
}
