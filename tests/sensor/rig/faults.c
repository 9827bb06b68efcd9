/* Preloaded ahead of umockdev, whose plain files cannot fail as a driver's attributes do.
 * Opening /sys/PATH gives EBUSY while PATH.busy exists, and opening it for writing gives
 * EACCES, also to root, while PATH.locked exists. Device nodes are opened directly, because
 * umockdev would look for its ioctl server. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static int is_marked(const char *path, const char *mark) {
    char marker[PATH_MAX];
    snprintf(marker, sizeof marker, "%s.%s", path, mark);
    return strncmp(path, "/sys/", 5) == 0 && access(marker, F_OK) == 0;
}

int open64(const char *path, int flags, ...) {
    int (*next)(const char *, int, ...) = dlsym(RTLD_NEXT, "open64");
    va_list rest;
    va_start(rest, flags);
    int mode = (flags & O_CREAT) || (flags & O_TMPFILE) == O_TMPFILE ? va_arg(rest, int) : 0;
    va_end(rest);
    if (is_marked(path, "busy")) {
        errno = EBUSY;
        return -1;
    }
    if ((flags & O_ACCMODE) != O_RDONLY && is_marked(path, "locked")) {
        errno = EACCES;
        return -1;
    }
    if (strncmp(path, "/dev/iio:", 9) == 0) {
        char node[PATH_MAX];
        snprintf(node, sizeof node, "%s%s", getenv("UMOCKDEV_DIR"), path);
        return next(node, flags, mode);
    }
    return next(path, flags, mode);
}
