package patchfile

import "golang.org/x/sys/unix"

const bytesToRead = unix.TIOCINQ // Linux's other name for FIONREAD
