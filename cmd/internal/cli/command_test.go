package cli

import (
	"errors"
	"strings"
	"testing"
)

// demo has a flag of each kind, and text that each output has to escape.
func demo() *Command {
	flags := NewFlags()
	flags.BoolP("quiet", "q", false, `don't print [a]: "$HOME" or C:\new`)
	flags.IntP("fuzz", "F", 2, "let `N` lines differ")
	flags.StringP("output", "o", "", "write to `FILE`")
	flags.StringP("directory", "d", "", "work in `DIR`")
	flags.String("color", "auto", "say `WHEN` to colour, which takes so many words that one line is too short")
	flags.Lookup("color").NoOptDefVal = "always"
	Suggest(flags, "color", "auto", "always", "never")
	flags.Bool("a-very-long-name-for-a-flag", false, ".starts with a dot")
	flags.Bool("secret", false, "is hidden")
	flags.Lookup("secret").Hidden = true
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
		"--secrets":      "unknown flag: --secrets",
		"--fuzz":         "needs an argument: --fuzz",
		"--generate=csh": `man, bash, zsh or fish, not "csh"`,
		"--generate=":    `man, bash, zsh or fish, not ""`,
	} {
		_, err := demo().Parse([]string{arg})
		if usage, ok := errors.AsType[UsageError](err); !ok || !strings.Contains(usage.Error(), want) {
			t.Errorf("%s: got %v, want a usage error with %q", arg, err, want)
		}
	}
}

func TestNumbersAreDecimal(t *testing.T) {
	c := demo()
	if _, err := c.Parse([]string{"-F", "010"}); err != nil {
		t.Fatal(err)
	}
	if n, err := c.Flags.GetInt("fuzz"); n != 10 {
		t.Errorf("-F 010 gives %d, %v", n, err)
	}
	for _, number := range []string{"0x10", "1_0", "0b1", "99999999999999999999"} {
		if _, err := demo().Parse([]string{"-F", number}); err == nil {
			t.Errorf("-F %s is taken", number)
		}
	}
}
