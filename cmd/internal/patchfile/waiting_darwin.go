package patchfile

const bytesToRead = 0x4004667f // FIONREAD, which package unix lacks
