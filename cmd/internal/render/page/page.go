// Package page writes the HTML formats. Each is one file that loads nothing.
//
// It does without html/template, whose mere presence in a program slows the start
// of every run.
package page

import (
	"bytes"
	_ "embed" // for the style sheets and the script
	"fmt"
	"html"
)

var (
	//go:embed theme.css
	themeCSS string
	//go:embed diff.css
	diffCSS string
	//go:embed graph.css
	graphCSS string
	//go:embed graph.html
	graphBody string
	//go:embed graph.js
	graphScript string
)

// markup is HTML being written. Text gets into it only as an argument of printf.
type markup struct{ html bytes.Buffer }

// raw appends HTML that is part of the program.
func (m *markup) raw(html ...string) {
	for _, part := range html {
		m.html.WriteString(part)
	}
}

// printf appends HTML in which each %s stands for some text, which it escapes.
func (m *markup) printf(format string, texts ...string) {
	escaped := make([]any, len(texts))
	for i, text := range texts {
		escaped[i] = html.EscapeString(text)
	}
	fmt.Fprintf(&m.html, format, escaped...)
}

// head starts a page, up to its body. The page may do what its policy adds to having
// styles of its own, and nothing else.
func (m *markup) head(title, policy, style string) {
	m.raw(`<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'`, policy, "\">\n")
	m.printf("<title>%s</title>\n", title)
	m.raw("<style>\n", themeCSS, style, "</style>\n</head>\n<body>\n")
}

const pageEnd = "</body>\n</html>\n"
