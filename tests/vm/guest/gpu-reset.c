/*
 * Preloaded, it has GL report a reset of the GPU once for each time that $GPU_RESET is created.
 * No driver of the guest's can report one, so it also feigns the extension for that.
 */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define EGL_EXTENSIONS 0x3055
#define EGL_NONE 0x3038
#define EGL_CONTEXT_CLIENT_VERSION 0x3098
#define GL_UNKNOWN_CONTEXT_RESET 0x8255

static void *(*real_get_proc_address)(const char *);

static unsigned get_reset_status(void)
{
	return unlink(getenv("GPU_RESET")) == 0 ? GL_UNKNOWN_CONTEXT_RESET : 0;
}

static const char *query_string(void *display, int name)
{
	const char *(*real)(void *, int) = real_get_proc_address("eglQueryString");
	const char *text = real(display, name);
	char *more;

	if (!text || !display || name != EGL_EXTENSIONS)
		return text;
	return asprintf(&more, "EGL_EXT_create_context_robustness %s", text) < 0 ? text : more;
}

static void *create_context(void *display, void *config, void *shared, const int *unused)
{
	void *(*real)(void *, void *, void *, const int *) = real_get_proc_address("eglCreateContext");

	return real(display, config, shared, (int[]){ EGL_CONTEXT_CLIENT_VERSION, 2, EGL_NONE });
}

static void *get_proc_address(const char *name);

static void *stand_in(const char *name)
{
	if (strcmp(name, "glGetGraphicsResetStatusEXT") == 0)
		return get_reset_status;
	if (strcmp(name, "eglQueryString") == 0)
		return query_string;
	if (strcmp(name, "eglCreateContext") == 0)
		return create_context;
	return strcmp(name, "eglGetProcAddress") == 0 ? get_proc_address : NULL;
}

static void *get_proc_address(const char *name)
{
	return stand_in(name) ?: real_get_proc_address(name);
}

/* Smithay opens libEGL itself, so a plain override of its functions would never be called. */
void *dlsym(void *library, const char *name)
{
	void *(*real)(void *, const char *) = dlvsym(RTLD_NEXT, "dlsym", "GLIBC_2.34");

	if (!stand_in(name))
		return real(library, name);
	real_get_proc_address = real(library, "eglGetProcAddress");
	return stand_in(name);
}
