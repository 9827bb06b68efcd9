/* Preloaded, it has GL report a reset of the GPU once for each time that $GPU_RESET is created. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define GL_UNKNOWN_CONTEXT_RESET 0x8255

static void *(*egl_get_proc_address)(const char *);

static unsigned get_reset_status(void)
{
	return unlink(getenv("GPU_RESET")) == 0 ? GL_UNKNOWN_CONTEXT_RESET : 0;
}

static void *get_proc_address(const char *name)
{
	if (strcmp(name, "glGetGraphicsResetStatusEXT") == 0)
		return get_reset_status;
	if (strcmp(name, "eglGetProcAddress") == 0)
		return get_proc_address;
	return egl_get_proc_address(name);
}

/* Smithay opens libEGL itself, so a plain override of its functions would never be called. */
void *dlsym(void *library, const char *name)
{
	void *(*real)(void *, const char *) = dlvsym(RTLD_NEXT, "dlsym", "GLIBC_2.34");

	if (strcmp(name, "eglGetProcAddress") != 0)
		return real(library, name);
	egl_get_proc_address = real(library, name);
	return get_proc_address;
}
