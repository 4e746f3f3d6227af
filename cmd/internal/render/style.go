// Package render shows differences to people and to other programs: as a
// coloured patch, a table of bars, inline text, distances or JSON. The HTML
// formats are in package page.
package render

// A style is the escape sequence that gives text its look on a terminal.
type style string

const (
	plain style = ""
	bold  style = "\x1b[1m"
	red   style = "\x1b[31m"
	green style = "\x1b[32m"
	cyan  style = "\x1b[36m"
	// Reverse video suits any palette, and shows changed white space too.
	reverseRed   style = "\x1b[7;31m"
	reverseGreen style = "\x1b[7;32m"

	reset = "\x1b[m"
)

// on returns text in the style s, or as it is without colour.
func (s style) on(text string, colour bool) string {
	if !colour || s == plain || text == "" {
		return text
	}
	return string(s) + text + reset
}
