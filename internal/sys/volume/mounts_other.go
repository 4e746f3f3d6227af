//go:build unix && !linux && !darwin

package volume

func mounts() map[uint64]kind { return nil }
