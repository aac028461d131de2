#include "common/progress.h"

#include "common/platform.h"

#include <pthread.h>
#include <stdio.h>
#include <time.h>

static const double FIRST_DELAY = 1.0; /* Seconds. */
static const double REDRAW_DELAY = 0.1;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static bool enabled;
static double next_draw;
static int drawn_width;

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static void wipe(void)
{
    if (drawn_width > 0)
        fprintf(stderr, "\r%*s\r", drawn_width, "");
    drawn_width = 0;
}

void progress_enable(void)
{
    enabled = platform_shows_errors_on_terminal();
    next_draw = now() + FIRST_DELAY;
}

bool progress_show(void *user, const char *stage, double fraction)
{
    (void)user;
    if (!enabled)
        return true;
    pthread_mutex_lock(&lock);
    if (now() >= next_draw) {
        wipe();
        drawn_width = fprintf(stderr, "%s %3.0f%%", stage, 100 * fraction);
        next_draw = now() + REDRAW_DELAY;
    }
    pthread_mutex_unlock(&lock);
    return true;
}

void progress_clear(void)
{
    pthread_mutex_lock(&lock);
    wipe();
    pthread_mutex_unlock(&lock);
}
