#include "geom/request.h"

/* A parameter may be outside by this share of its range, beyond the rounding of the ends. */
#define RANGE_SLACK IGES_COINCIDENT

/* In nanoseconds: work that is worth a thread, a share of it, and work that reports progress. */
#define THREAD_COST 2e5
#define GRAIN_COST 3e4
#define PROGRESS_COST 1e8

iges_status iges_request_check(int order, int threads, iges_error *error)
{
    if (order < 0 || order > IGES_MAX_ORDER)
        return iges_fail(error, IGES_ERR_ARGUMENT, "the order is %d, expected 0 to %d", order,
                         IGES_MAX_ORDER);
    return iges_check_threads(threads, error);
}

static double slack_at(iges_range range, double end)
{
    double width = range_is_finite(range) ? range_width(range) : 1;
    return RANGE_SLACK * width + 4 * DBL_EPSILON * fabs(end);
}

iges_status iges_request_check_range(iges_place place, const char *name, iges_range range,
                                     const double *values, size_t count, size_t stride,
                                     iges_error *error)
{
    double low = iges_max(range.min - slack_at(range, range.min), -DBL_MAX);
    double high = iges_min(range.max + slack_at(range, range.max), DBL_MAX);
    for (size_t i = 0; i < count; i++) {
        double value = values[i * stride];
        if (!(value >= low && value <= high))
            return iges_fail_at(error, IGES_ERR_DOMAIN, place,
                                "%s = %s is outside the range [%s, %s]", name, IGES_NUM(value),
                                IGES_NUM(range.min), IGES_NUM(range.max));
    }
    return IGES_OK;
}

iges_status iges_request_run(const iges_context *context, iges_task_fn *task, void *user,
                             size_t count, double cost, int threads, iges_error *error)
{
    double total = cost * (double)count;
    if (total < THREAD_COST)
        return task(user, 0, count, 0, error);
    iges_job job = {task,    user,
                    count,   (size_t)(GRAIN_COST / cost) + 1,
                    threads, total > PROGRESS_COST ? "evaluating" : NULL};
    return iges_run_job(context, &job, error);
}

double iges_range_step(iges_range range, size_t index, size_t count)
{
    if (count <= 1)
        return range_middle(range);
    if (index >= count - 1)
        return range.max;
    return iges_min(range.min + range_width(range) * (double)index / (double)(count - 1),
                    range.max);
}
