/* The public calls on a curve. */
#include "geom/curve.h"

#include "geom/differential.h"
#include "geom/request.h"

#include <string.h>

/* Rough nanoseconds, which decide when threads pay. */
enum { DERIVATIVE_COST = 10, FRAME_COST = 50 };

iges_range iges_curve_get_range(const iges_curve *curve)
{
    return curve ? curve->domain.range : range_empty();
}

iges_status iges_curve_point(const iges_curve *curve, double t, iges_vec3 *point, iges_error *error)
{
    if (!curve || !point)
        return iges_fail(error, IGES_ERR_ARGUMENT, "the curve or the point is NULL");
    IGES_TRY(iges_request_check_range(curve->place, "t", curve->domain.range, &t, 1, 1, error));
    curve_eval(curve, range_clamp(curve->domain.range, t), 0, point);
    return IGES_OK;
}

typedef struct curve_job {
    const iges_curve *curve;
    const double *t;
    iges_curve_request request;
} curve_job;

static iges_status eval_places(void *user, size_t begin, size_t end, int worker, iges_error *error)
{
    (void)worker;
    (void)error;
    const curve_job *job = user;
    const iges_curve_request *request = &job->request;
    size_t size = (size_t)request->order + 1;
    for (size_t i = begin; i < end; i++) {
        double t = range_clamp(job->curve->domain.range, job->t[i]);
        if (request->derivatives)
            curve_eval(job->curve, t, request->order, &request->derivatives[i * size]);
        if (!request->frames)
            continue;
        iges_vec3 derivatives[IGES_FRAME_ORDER + 1];
        if (request->derivatives && request->order >= IGES_FRAME_ORDER)
            memcpy(derivatives, &request->derivatives[i * size], sizeof derivatives);
        else
            curve_eval(job->curve, t, IGES_FRAME_ORDER, derivatives);
        request->frames[i] = iges_curve_frame_at(job->curve, t, derivatives);
    }
    return IGES_OK;
}

iges_status iges_curve_eval(const iges_curve *curve, const double *t, size_t count,
                            const iges_curve_request *request, iges_error *error)
{
    if (!curve || !request || (!t && count > 0))
        return iges_fail(error, IGES_ERR_ARGUMENT,
                         "the curve, the parameters or the request is NULL");
    curve_job job = {curve, t};
    iges_sized_read(&job.request, sizeof job.request, request);
    IGES_TRY(iges_request_check(job.request.order, job.request.threads, error));
    IGES_TRY(iges_request_check_range(curve->place, "t", curve->domain.range, t, count, 1, error));
    double cost = DERIVATIVE_COST * (job.request.order + 1) + (job.request.frames ? FRAME_COST : 0);
    return iges_request_run(curve->context, eval_places, &job, count, cost, job.request.threads,
                            error);
}
