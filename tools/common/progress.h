/* A line on the terminal that shows how far long work has come. */
#ifndef TOOLS_PROGRESS_H
#define TOOLS_PROGRESS_H

#include <stdbool.h>

/* From now on, work of over a second is shown if standard error is a terminal. */
void progress_enable(void);

/* An iges_progress_fn that never cancels; `user` is not used. Any thread may call it. */
bool progress_show(void *user, const char *stage, double fraction);

/* Wipes the line, before anything else goes to the terminal. */
void progress_clear(void);

#endif
