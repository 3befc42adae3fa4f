#include "support/memory.h"

#include <stdlib.h>

#include "support/log.h"

void *pw_require_memory(void *memory)
{
    if (!memory) {
        pw_log(PW_LOG_ERROR, "out of memory");
        abort();
    }
    return memory;
}

void *pw_allocate(size_t size)
{
    return pw_require_memory(calloc(1, size));
}

void *pw_reallocate(void *memory, size_t size)
{
    return pw_require_memory(realloc(memory, size));
}
