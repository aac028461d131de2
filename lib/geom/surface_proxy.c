#include "geom/surface_proxy.h"

enum { NODES = IGES_NODE_COUNT };

/* Fits the rows along v and then their coefficients along u; `error` gets the bound of each. */
static void fit_net(const double samples[NODES * NODES], iges_bezier_net *net, double error[2])
{
    double rows[NODES][4], column[4];
    error[0] = error[1] = 0;
    for (int i = 0; i < NODES; i++)
        error[1] = iges_max(error[1], cubic_fit(samples + i * NODES, 1, rows[i]));
    /* The rows' curves lie within their coefficients, and so do their errors along u. */
    for (int j = 0; j < 4; j++) {
        error[0] = iges_max(error[0], cubic_fit((const double *)rows + j, 4, column));
        for (int i = 0; i < 4; i++)
            net->at[i][j] = column[i];
    }
}

void iges_surface_proxy_fit(const iges_surface *surface, const iges_transform *map,
                            const iges_range cell[2], iges_surface_proxy *patch)
{
    double u[NODES], v[NODES], samples[3][NODES * NODES], errors[3][2];
    iges_vec3 points[NODES * NODES];
    cubic_place_nodes(cell[0], u);
    cubic_place_nodes(cell[1], v);
    iges_surface_grid(surface, u, NODES, v, NODES, 0, points);
    for (int i = 0; i < NODES * NODES; i++) {
        iges_vec3 point = transform_point(map, points[i]);
        samples[0][i] = point.x;
        samples[1][i] = point.y;
        samples[2][i] = point.z;
    }
    for (int k = 0; k < 3; k++)
        fit_net(samples[k], &patch->nets[k], errors[k]);
    for (int axis = 0; axis < 2; axis++) {
        patch->cell[axis] = cell[axis];
        patch->error[axis] = vec3(errors[0][axis], errors[1][axis], errors[2][axis]);
    }
}

void iges_surface_proxy_move(const iges_surface_proxy *restrict patch,
                             const iges_transform *restrict map, iges_surface_proxy *restrict moved)
{
    for (int k = 0; k < 3; k++) {
        const double *row = map->m[k];
        for (int i = 0; i < 4; i++)
            for (int j = 0; j < 4; j++)
                moved->nets[k].at[i][j] =
                    vec3_dot(vec3_load(row), patch_control(patch, i, j)) + row[3];
    }
    for (int axis = 0; axis < 2; axis++) {
        moved->cell[axis] = patch->cell[axis];
        moved->error[axis] = transform_bounds(map, patch->error[axis]);
    }
}

/* De Casteljau's steps at one half, on coefficients that are `stride` apart. */
static inline void halve_cubic(const double *from, size_t stride, int half, double *to)
{
    double a = from[0], b = from[stride], c = from[2 * stride], d = from[3 * stride];
    double ab = 0.5 * (a + b), bc = 0.5 * (b + c), cd = 0.5 * (c + d);
    double abc = 0.5 * (ab + bc), bcd = 0.5 * (bc + cd), middle = 0.5 * (abc + bcd);
    to[0] = half == 0 ? a : middle;
    to[stride] = half == 0 ? ab : bcd;
    to[2 * stride] = half == 0 ? abc : cd;
    to[3 * stride] = half == 0 ? middle : d;
}

void iges_surface_proxy_halve(const iges_surface *surface, const iges_transform *map,
                              const iges_surface_proxy *restrict patch, int axis, int half,
                              bool refit, iges_surface_proxy *restrict part)
{
    iges_range cell[] = {patch->cell[0], patch->cell[1]};
    cell[axis] = range_half(cell[axis], half);
    if (refit) {
        iges_surface_proxy_fit(surface, map, cell, part);
        return;
    }
    for (int k = 0; k < 3; k++) {
        const double *from = (const double *)patch->nets[k].at;
        double *to = (double *)part->nets[k].at;
        for (int i = 0; i < 4; i++) {
            if (axis == 0)
                halve_cubic(from + i, 4, half, to + i);
            else
                halve_cubic(from + 4 * i, 1, half, to + 4 * i);
        }
    }
    for (int i = 0; i < 2; i++) {
        part->cell[i] = cell[i];
        part->error[i] = patch->error[i];
    }
}

/* Coefficient `along` on an axis, in row `across`. */
static inline double net_entry(const iges_bezier_net *net, int axis, int along, int across)
{
    return axis == 0 ? net->at[along][across] : net->at[across][along];
}

static inline iges_range range_of_four(double a, double b, double c, double d)
{
    return (iges_range){iges_min(iges_min(a, b), iges_min(c, d)),
                        iges_max(iges_max(a, b), iges_max(c, d))};
}

iges_range iges_net_values(const iges_bezier_net *net)
{
    iges_range values = range_empty();
    for (int i = 0; i < 4; i++) {
        const double *row = net->at[i];
        values = range_join(values, range_of_four(row[0], row[1], row[2], row[3]));
    }
    return values;
}

iges_range iges_net_derivative(const iges_bezier_net *net, int axis)
{
    iges_range steps = range_empty();
    for (int i = 0; i < 3; i++) {
        double step[4];
        for (int j = 0; j < 4; j++)
            step[j] = net_entry(net, axis, i + 1, j) - net_entry(net, axis, i, j);
        steps = range_join(steps, range_of_four(step[0], step[1], step[2], step[3]));
    }
    return (iges_range){3 * steps.min, 3 * steps.max};
}

double iges_net_second_derivative(const iges_bezier_net *net, int axis)
{
    double most = 0;
    for (int i = 0; i < 2; i++)
        for (int j = 0; j < 4; j++)
            most = iges_max(most, fabs(net_entry(net, axis, i, j) + net_entry(net, axis, i + 2, j) -
                                       2 * net_entry(net, axis, i + 1, j)));
    return 6 * most;
}

double iges_net_mixed_derivative(const iges_bezier_net *net)
{
    double most = 0;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            most = iges_max(most, fabs(net->at[i + 1][j + 1] - net->at[i + 1][j] -
                                       net->at[i][j + 1] + net->at[i][j]));
    return 9 * most;
}

iges_box iges_surface_proxy_box(const iges_surface_proxy *patch)
{
    iges_range x = iges_net_values(&patch->nets[0]), y = iges_net_values(&patch->nets[1]);
    iges_range z = iges_net_values(&patch->nets[2]);
    iges_vec3 error = patch_error(patch);
    return (iges_box){vec3_sub(vec3(x.min, y.min, z.min), error),
                      vec3_add(vec3(x.max, y.max, z.max), error)};
}
