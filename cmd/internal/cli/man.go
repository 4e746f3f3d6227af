package cli

import (
	"fmt"
	"strings"
)

// Man returns the manual page. It has no date, so that builds are reproducible.
func (c *Command) Man() string {
	var b strings.Builder
	fmt.Fprintf(&b, ".TH %s 1 \"\" \"mkpatch %s\" \"User Commands\"\n", strings.ToUpper(c.Name), roff(Version()))
	b.WriteString(".nh\n.ad l\n") // A flag that is split or stretched cannot be searched for.
	fmt.Fprintf(&b, ".SH NAME\n%s \\- %s\n", c.Name, roff(c.Summary))
	fmt.Fprintf(&b, ".SH SYNOPSIS\n.B %s\n[flags] %s\n", c.Name, roff(c.Operands))
	fmt.Fprintf(&b, ".SH DESCRIPTION\n%s\n", roffParagraphs(c.About))
	b.WriteString(".SH OPTIONS\n")
	for _, s := range c.sections() {
		fmt.Fprintf(&b, ".SS %s\n", roff(s.title))
		for _, o := range s.options {
			names := roff(strings.Join(o.spellings(), ", "))
			fmt.Fprintf(&b, ".TP\n\\fB%s\\fR%s\n%s\n", names, o.suffix(`\fI`+roff(o.value)+`\fR`), roff(o.usage))
		}
	}
	fmt.Fprintf(&b, ".SH EXIT STATUS\n%s\n", roffParagraphs(c.Exit))
	b.WriteString(".SH EXAMPLES\n")
	for _, e := range c.Examples {
		fmt.Fprintf(&b, ".TP\n\\fB%s\\fR\n%s\n", roff(e.Line), roff(e.Does))
	}
	var others []string
	for _, name := range []string{"mkpatch", "applypatch", "verifypatch", "diff", "patch"} {
		if name != c.Name {
			others = append(others, ".BR "+name+" (1)")
		}
	}
	fmt.Fprintf(&b, ".SH SEE ALSO\n%s\n", strings.Join(others, ",\n"))
	return b.String()
}

// roffEscapes keeps ASCII as it is, so that examples can be pasted.
var roffEscapes = strings.NewReplacer(
	`\`, `\e`, "-", `\-`, "'", `\(aq`, "`", `\(ga`, `"`, `\(dq`, "~", `\(ti`, "^", `\(ha`, "\n.", "\n\\&.",
)

// roff escapes text.
func roff(text string) string {
	return roffEscapes.Replace("\n" + text)[1:]
}

// roffParagraphs escapes text in which blank lines part the paragraphs. One
// with an indented line is a list or a table, and keeps its layout.
func roffParagraphs(text string) string {
	paragraphs := strings.Split(strings.Trim(text, "\n"), "\n\n")
	for i, p := range paragraphs {
		paragraphs[i] = roff(p)
		if strings.Contains("\n"+p, "\n ") {
			paragraphs[i] = ".nf\n" + paragraphs[i] + "\n.fi"
		}
	}
	return strings.Join(paragraphs, "\n.PP\n")
}
