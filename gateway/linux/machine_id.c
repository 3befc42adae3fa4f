#include "gateway/linux/machine_id.h"

#include <string.h>
#include <sys/stat.h>

#include <zlib.h>

#include "support/file.h"

static const char *const IDENTITY_FILES[] = {
    "/sys/firmware/devicetree/base/serial-number", /* a Raspberry Pi and its like */
    "/sys/class/dmi/id/product_uuid",              /* a PC, which shows it only to root */
    "/etc/machine-id",
};

uint64_t pw_machine_id(const char *spool_folder)
{
    uLong machine = 0;
    for (size_t i = 0; i < sizeof IDENTITY_FILES / sizeof IDENTITY_FILES[0]; i++) {
        char text[256];
        pw_error unreadable;
        if (pw_file_read(IDENTITY_FILES[i], text, sizeof text, &unreadable)) {
            machine = crc32_z(machine, (const Bytef *)text, strlen(text));
        }
    }
    struct stat folder;
    uint32_t inode = stat(spool_folder, &folder) == 0 ? (uint32_t)folder.st_ino : 0;
    uint64_t id = (uint64_t)machine << 32 | inode;
    return id != 0 ? id : 1;
}
