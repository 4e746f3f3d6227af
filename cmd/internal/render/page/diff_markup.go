package page

import "strconv"

// list writes the page's heading and the list of its files.
func (m *markup) list(old, new, totals string, entries []entry) {
	m.head(old+" → "+new, "", diffCSS)
	m.printf(`<header>
<h1>%s <span class="quiet">→</span> %s</h1>
<p class="quiet">%s</p>
</header>
<nav aria-label="Files"><ol>
`, old, new, totals)
	for _, e := range entries {
		m.printf(`<li><span class="status quiet">%s</span> <a href="#file-%s">%s</a> `, e.Status, strconv.Itoa(e.ID), e.Title)
		m.counts(e)
		m.raw("</li>\n")
	}
	m.raw("</ol></nav>\n")
}

func (m *markup) counts(e entry) {
	if e.Insertions > 0 {
		m.printf(`<span class="plus">+%s</span> `, strconv.Itoa(e.Insertions))
	}
	if e.Deletions > 0 {
		m.printf(`<span class="minus">-%s</span> `, strconv.Itoa(e.Deletions))
	}
	for _, note := range e.Notes {
		m.printf(`<span class="quiet">%s</span> `, note)
	}
}

// file writes the section of one file.
func (m *markup) file(e entry, groups []group) {
	m.printf(`<details class="file" id="file-%s" open>
<summary><b>%s</b> <span class="quiet">%s</span> `, strconv.Itoa(e.ID), e.Title, e.Status)
	m.counts(e)
	m.raw("</summary>\n")
	for _, g := range groups {
		switch {
		case g.Fold == "":
			m.table(g.Rows)
		case len(g.Rows) > 0:
			m.raw(`<details class="fold"><summary>`)
			m.fold(g)
			m.raw("</summary>")
			m.table(g.Rows)
			m.raw("</details>")
		default:
			m.raw(`<p class="fold">`)
			m.fold(g)
			m.raw("</p>")
		}
		m.raw("\n")
	}
	m.raw("</details>\n")
}

func (m *markup) fold(g group) {
	if m.printf("%s", g.Fold); g.Heading != "" {
		m.printf(" <code>%s</code>", g.Heading)
	}
}

func (m *markup) table(rows []row) {
	m.raw("<table>\n")
	for _, r := range rows {
		m.raw("<tr>")
		m.cell(r.Old)
		m.cell(r.New)
		m.raw("</tr>\n")
	}
	m.raw("</table>")
}

func (m *markup) cell(c cell) {
	switch {
	case c.Number == 0:
		m.raw(`<th class="gap"></th><td class="gap">`)
	case c.Class == "":
		m.printf("<th>%s</th><td>", strconv.Itoa(c.Number))
	default:
		m.printf(`<th class="%s">%s</th><td class="%s">`, c.Class, strconv.Itoa(c.Number), c.Class)
	}
	for _, p := range c.Pieces {
		if p.Marked {
			m.printf("<mark>%s</mark>", p.Text)
		} else {
			m.printf("%s", p.Text)
		}
	}
	if c.NoNewline {
		m.raw("<small>no newline</small>")
	}
	m.raw("</td>")
}
