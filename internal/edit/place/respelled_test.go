package place

import "testing"

func TestRespells(t *testing.T) {
	for _, c := range []struct {
		a, b string
		want bool
	}{
		{`  user: "{{ name }}"`, `  user: '{{name}}'`, true},
		{`- name: Write it`, `- name:  "Write it" `, true},
		{`size = f( a, b )`, `size=f(a,b)`, true},
		{`  user: a`, `    user: a`, false},
		{`.nav .active {`, `.nav.active {`, false},
		{`a :hover {`, `a:hover {`, false},
		{`Host a b`, `Host ab`, false},
	} {
		if got := respells([]byte(c.a), []byte(c.b)); got != c.want {
			t.Errorf("%s and %s: got %t", c.a, c.b, got)
		}
	}
}
