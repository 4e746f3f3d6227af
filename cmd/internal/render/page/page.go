// Package page writes the HTML formats. Each is one file that loads nothing.
package page

import (
	"embed"
	"html/template"
)

//go:embed *.tmpl *.css *.js
var sources embed.FS

// parse returns the templates of one page. They are parsed only when a page is
// asked for, so that other runs start no slower.
func parse(names ...string) *template.Template {
	return template.Must(template.ParseFS(sources, append(names, "theme.css")...))
}
