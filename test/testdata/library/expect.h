#include <hkappa.h>
#include <stdio.h>
#include <stdlib.h>

#define EXPECT(claim) \
    ((claim) ? (void)0 : (fprintf(stderr, "line %d: not %s (last message: %s)\n", __LINE__, #claim, hkappa_message()), exit(1)))

#define SUCCEED(call) EXPECT((call) == HKAPPA_OK)

#define FAIL(call, status, phrase) EXPECT((call) == (status) && strstr(hkappa_message(), phrase))
#define REFUSE(call, phrase) FAIL(call, HKAPPA_INVALID, phrase)
