package place

import "testing"

func TestAWholeStanzaHandsNothingOverWhereverItIsCut(t *testing.T) {
	dep := func(name, version string) string {
		return "<dep>|  <group>acme</group>|  <id>" + name + "</id>|  <version>" + version + "</version>|  <scope>test</scope>|</dep>|"
	}
	hunkCase{
		start: 5, state: Fits, file: dep("web", "1") + dep("auth", "1") + dep("api", "2"), want: dep("web", "1") + dep("api", "2"),
		hunk: "| </dep>| <dep>|   <group>acme</group>|-  <id>auth</id>|-  <version>1</version>|-  <scope>test</scope>|-</dep>|-<dep>|-  <group>acme</group>" +
			"|   <id>api</id>|   <version>1</version>|   <scope>test</scope>",
	}.check(t)
}
