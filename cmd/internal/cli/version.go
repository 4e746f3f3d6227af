package cli

import (
	"runtime/debug"
	"strings"
)

// version is set by the linker when make builds the commands.
var version string

// Version returns the version that the linker set, else the one that the go
// command recorded, else "devel".
func Version() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok {
		if v, ok := strings.CutPrefix(info.Main.Version, "v"); ok {
			return v
		}
	}
	return "devel"
}
