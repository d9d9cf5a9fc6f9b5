/* What keeps the host program and the Go runtime from disturbing each other. */
#ifndef HKAPPA_HOST_H
#define HKAPPA_HOST_H

#include <fenv.h>
#include <signal.h>
#include <stdbool.h>

#pragma GCC visibility push(hidden)

/* The state of a thread that Go must not run in. */
typedef struct {
    fenv_t arithmetic;
    sigset_t blocked;
} host_state;

void hkappa_host_leave(host_state *state);
void hkappa_host_return(const host_state *state);

/* Undoes what was changed for the runtime's start, and by it. */
void hkappa_host_restore(void);

/* In a forked child, the runtime's threads are gone and a call would hang. */
bool hkappa_host_forked(void);

#pragma GCC visibility pop

#endif
