#include "host.h"

#include <pthread.h>
#include <stddef.h>

/* Go needs the default arithmetic: no traps, rounding to nearest, and subnormal
 * numbers. And a handler installed without SA_ONSTACK would overflow a goroutine's
 * small stack, so signals wait. The threads that Go starts inherit both settings. */
void hkappa_host_leave(host_state *state)
{
    static const int faults[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP, SIGABRT, SIGSYS};
    sigset_t waiting;
    sigfillset(&waiting);
    for (size_t k = 0; k < sizeof faults / sizeof *faults; k++)
        sigdelset(&waiting, faults[k]);
    pthread_sigmask(SIG_SETMASK, &waiting, &state->blocked);
    fegetenv(&state->arithmetic);
    fesetenv(FE_DFL_ENV);
}

void hkappa_host_return(const host_state *state)
{
    fesetenv(&state->arithmetic);
    pthread_sigmask(SIG_SETMASK, &state->blocked, NULL);
}

static bool forked;

static void note_fork(void) { forked = true; }

bool hkappa_host_forked(void) { return forked; }

/* The runtime takes over these signals as it starts, but has no use for them. */
static const int borrowed[] = {SIGFPE, SIGPIPE, SIGURG};
enum { borrowed_count = sizeof borrowed / sizeof *borrowed };
static struct sigaction host_actions[borrowed_count];
static host_state loader;

/* The runtime starts in a constructor. Constructors run in the order in which they
 * are linked, so make/lib.mk puts the runtime between this file and started.c. */
__attribute__((constructor)) static void before_go_starts(void)
{
    pthread_atfork(NULL, NULL, note_fork);
    for (int k = 0; k < borrowed_count; k++)
        sigaction(borrowed[k], NULL, &host_actions[k]);
    hkappa_host_leave(&loader);
}

void hkappa_host_restore(void)
{
    for (int k = 0; k < borrowed_count; k++)
        sigaction(borrowed[k], &host_actions[k], NULL);
    hkappa_host_return(&loader);
}
