/* A static glibc has the "files" and "dns" resolvers built in. For any other that the host's
   nsswitch.conf names, it would load a library made for another glibc, and might crash. */

#include <nss.h>

__attribute__((constructor)) static void use_built_in_resolvers(void) {
    __nss_configure_lookup("hosts", "files dns");
}
