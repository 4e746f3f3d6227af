package cli

import (
	"fmt"
	"strings"
)

// fishEscapes protects text in single quotes.
var fishEscapes = strings.NewReplacer(`\`, `\\`, "'", `\'`, "\n", " ")

func (c *Command) fish() string {
	var b strings.Builder
	fmt.Fprintf(&b, "# fish completion for %s\n", c.Name)
	for _, o := range c.options() {
		fmt.Fprintf(&b, "complete -c %s", c.Name)
		if o.short != "" {
			fmt.Fprintf(&b, " -s %s", o.short)
		}
		fmt.Fprintf(&b, " -l %s%s -d '%s'\n", o.long, o.fishValue(), fishEscapes.Replace(o.usage))
	}
	return b.String()
}

// fishValue returns the arguments of complete that describe the option's value.
func (o option) fishValue() string {
	if o.value == "" {
		return ""
	}
	required := " -r"
	if o.optional {
		required = ""
	}
	switch o.completion() {
	case offerWords:
		return required + " -f -a '" + strings.Join(o.words, " ") + "'"
	case offerFiles:
		return required + " -F"
	case offerDirs:
		return required + " -f -a '(__fish_complete_directories)'"
	default:
		return required + " -f"
	}
}
