/* This is linked after the Go runtime, and host.c before it. */
#include "host.h"

__attribute__((constructor)) static void after_go_starts(void) { hkappa_host_restore(); }
