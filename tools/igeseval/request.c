#include "request.h"

#include "columns.h"

#include "common/bounds.h"
#include "common/quantities.h"

#include <math.h>
#include <stdlib.h>

enum { DEFAULT_GRID = 10 };

/* An option that chooses a task has that task's number. */
enum {
    OPTION_TASK = OPTION_FIRST_ID,
    OPTION_SEED = OPTION_TASK + TASK_SECTION + 1,
    OPTION_WITH,
    OPTION_DENSITY,
    OPTION_FIRST,
    OPTION_COLUMNS,
    OPTION_COLOR_LIMIT,
    OPTION_TOLERANCE
};

static const option_spec own_options[] = {
    {.help = "Where to sample"},
    {OPTION_TASK + TASK_GRID, "grid", "N[xM]",
     "even steps over the range, ends included; on a face, those inside its loops (default: 10)"},
    {OPTION_TASK + TASK_AT, "at", "U,V|T", "one parameter value; may be repeated"},
    {OPTION_TASK + TASK_AT_FILE, "at-file", "FILE",
     "a table of de,u,v or de,t; without de, on each selected entity"},
    {OPTION_TASK + TASK_RANDOM, "random", "N", "N points, spread evenly by area or by length"},
    {OPTION_SEED, "seed", "S", "for --random (default: 0)"},
    {.help = "What to give"},
    {'n', "order", "N", "derivatives up to this order (default: 0)"},
    {OPTION_WITH, "with", "LIST",
     "normal, tangents, curvature; on surfaces also forms, and on curves frame"},
    {.help = "Instead of sampling"},
    {OPTION_TASK + TASK_MEASURE, "measure", NULL,
     "mass properties: length, area, volume, centroid, inertia and bounding box"},
    {OPTION_TASK + TASK_BODIES, "bodies", NULL,
     "only the bill of bodies: a row for each, with its name and mass properties"},
    {OPTION_DENSITY, "density", "D",
     "the mass of a cubic unit; adds the mass, and scales the inertia"},
    {OPTION_TASK + TASK_RECOGNIZE, "recognize", NULL,
     "which faces are planes, cylinders, cones, spheres or tori, and the holes"},
    {OPTION_TASK + TASK_RAYS, "rays", "FILE", "the hits of a table of ox,oy,oz,dx,dy,dz"},
    {OPTION_FIRST, "first", NULL, "only the nearest hit of each ray"},
    {OPTION_TASK + TASK_CLOSEST, "closest", "FILE",
     "the closest points to a table of x,y,z, or to the points of NPY, PLY, STL or OBJ"},
    {OPTION_COLOR_LIMIT, "color-limit", "D",
     "the deviation that is fully red in PLY (default: the largest)"},
    {OPTION_TASK + TASK_SECTION, "section", "PLANES",
     "cuts by z=5, by x=0:100:11 (from, to, count) or by A,B,C,D for Ax+By+Cz=D; may be repeated"},
    {OPTION_TOLERANCE, "tolerance", "D",
     "from a section's chords to the true cut (default: 1e-5 of the model's diagonal), or from a "
     "face to the shape that it is recognised as"},
    {.help = "Tables of input"},
    {OPTION_COLUMNS, "columns", "LIST",
     "the columns that --at-file, --rays or --closest reads, by name or by number from 1, such as "
     "2,3,4"},
};

#define ROW_FORMATS                                                                                \
    (FORMAT_BIT(FORMAT_TABLE) | FORMAT_BIT(FORMAT_CSV) | FORMAT_BIT(FORMAT_JSON) |                 \
     FORMAT_BIT(FORMAT_YAML) | FORMAT_BIT(FORMAT_NPY))

/* The options that mean something to only one or two tasks. */
static const struct {
    int id;
    task needs, or_else;
} option_uses[] = {
    {OPTION_SEED, TASK_RANDOM, TASK_RANDOM},
    {OPTION_DENSITY, TASK_MEASURE, TASK_BODIES},
    {OPTION_FIRST, TASK_RAYS, TASK_RAYS},
    {OPTION_COLOR_LIMIT, TASK_CLOSEST, TASK_CLOSEST},
    {OPTION_TOLERANCE, TASK_SECTION, TASK_RECOGNIZE},
};

/* In the order of the WITH_ flags. */
static const char *const with_names[] = {"normal", "tangents", "curvature", "forms", "frame"};

const char *with_name(unsigned flag)
{
    size_t bit = 0;
    while (flag >> bit > 1)
        bit++;
    return with_names[bit];
}

static size_t option_index(int id)
{
    size_t index = 0;
    while (own_options[index].id != id)
        index++;
    return index;
}

static const char *option_name(int id)
{
    return own_options[option_index(id)].name;
}

static bool was_given(const request *asked, int id)
{
    return asked->given >> option_index(id) & 1;
}

static void take_with(request *asked, const char *value)
{
    buffer word = {0};
    do {
        value += strspn(value, " ");
        word.length = 0;
        buffer_add(&word, value, strcspn(value, ", "));
        asked->with |=
            1u << option_choice("--with", buffer_text(&word), with_names, COUNT_OF(with_names));
        value += word.length;
    } while (*value++);
    buffer_free(&word);
}

static bool is_count(double value, double most)
{
    return value >= 1 && value <= most && value == floor(value);
}

static void take_grid(request *asked, const char *value)
{
    double steps[2];
    size_t count = option_reals(value, strchr(value, 'X') ? 'X' : 'x', steps, 2);
    if (count == 0 || !is_count(steps[0], MAX_GRID_STEPS) ||
        !is_count(steps[count - 1], MAX_GRID_STEPS))
        fail_usage("--grid is '%s', expected counts from 1 to %d, such as 50 or 20x10", value,
                   MAX_GRID_STEPS);
    asked->grid[0] = (size_t)steps[0];
    asked->grid[1] = (size_t)steps[count - 1];
}

static void take_at(request *asked, const char *value)
{
    double at[2] = {NAN, NAN};
    if (option_reals(value, ',', at, 2) == 0)
        fail_usage("--at is '%s', expected U,V or T, such as 0.5,0.25", value);
    asked->at = make_room(asked->at, asked->at_count, &asked->at_capacity, sizeof(iges_uv));
    asked->at[asked->at_count++] = (iges_uv){at[0], at[1]};
}

static void add_plane(request *asked, iges_plane plane)
{
    if (asked->plane_count == MAX_PLANES)
        fail_usage("--section gives more than the limit of %d planes", MAX_PLANES);
    asked->planes =
        make_room(asked->planes, asked->plane_count, &asked->plane_capacity, sizeof plane);
    asked->planes[asked->plane_count++] = plane;
}

void plane_add_name(buffer *out, iges_plane plane)
{
    iges_vec3 n = plane.normal;
    if ((n.x != 0) + (n.y != 0) + (n.z != 0) == 1)
        buffer_printf(out, "%c = %.6g", "xyz"[(n.y != 0) + 2 * (n.z != 0)],
                      plane.offset / (n.x + n.y + n.z) + 0.0);
    else
        buffer_printf(out, "%.6g,%.6g,%.6g,%.6g", n.x, n.y, n.z, plane.offset);
}

static void take_section(request *asked, const char *value)
{
    double numbers[4];
    char axis = (char)(value[0] | ('a' - 'A'));
    if (axis >= 'x' && axis <= 'z' && value[1] == '=') {
        iges_vec3 normal = {axis == 'x', axis == 'y', axis == 'z'};
        size_t count = option_reals(value + 2, ':', numbers, 3);
        if (count == 1 || (count == 3 && is_count(numbers[2], MAX_GRID_STEPS))) {
            iges_range span = {numbers[0], numbers[count > 1]};
            size_t steps = count > 1 ? (size_t)numbers[2] : 1;
            for (size_t i = 0; i < steps; i++)
                add_plane(asked, (iges_plane){normal, iges_range_step(span, i, steps)});
            return;
        }
    } else if (option_reals(value, ',', numbers, 4) == 4) {
        if (numbers[0] == 0 && numbers[1] == 0 && numbers[2] == 0)
            fail_usage("--section is '%s', which is no plane: A, B and C are all 0", value);
        add_plane(asked, (iges_plane){{numbers[0], numbers[1], numbers[2]}, numbers[3]});
        return;
    }
    fail_usage("--section is '%s', expected z=5, x=FROM:TO:COUNT or A,B,C,D", value);
}

static void take_task(request *asked, task chosen, const char *value)
{
    int before = OPTION_TASK + (int)asked->task;
    if (was_given(asked, before) && chosen != asked->task)
        fail_usage("--%s does not go with --%s", option_name(OPTION_TASK + (int)chosen),
                   option_name(before));
    if (asked->table_file)
        fail_usage("--%s may be given only once", option_name(before));
    asked->task = chosen;
    if (chosen == TASK_GRID)
        take_grid(asked, value);
    else if (chosen == TASK_AT)
        take_at(asked, value);
    else if (chosen == TASK_RANDOM)
        asked->random_count = (uint64_t)option_integer("--random", value, 1, MAX_SAMPLES);
    else if (chosen == TASK_SECTION)
        take_section(asked, value);
    else
        asked->table_file = value;
}

static void take_option(void *user, int id, const char *value)
{
    request *asked = user;
    if (id == 'n')
        asked->order = (int)option_integer("--order", value, 0, IGES_MAX_ORDER);
    else if (id == OPTION_WITH)
        take_with(asked, value);
    else if (id == OPTION_SEED)
        asked->seed = (uint64_t)option_integer("--seed", value, 0, INT64_MAX);
    else if (id == OPTION_COLUMNS)
        asked->column_list = value;
    else if (id == OPTION_DENSITY)
        asked->density = option_positive_real("--density", value);
    else if (id == OPTION_FIRST)
        asked->first_only = true;
    else if (id == OPTION_COLOR_LIMIT)
        asked->color_limit = option_positive_real("--color-limit", value);
    else if (id == OPTION_TOLERANCE)
        asked->tolerance = option_positive_real("--tolerance", value);
    else
        take_task(asked, (task)(id - OPTION_TASK), value);
    asked->given |= 1u << option_index(id);
}

static const command_spec command = {
    .name = "igeseval",
    .usage = "[OPTION]... FILE",
    .purpose = "Evaluate the NURBS and other geometry of an IGES file: points, derivatives, mass "
               "properties, ray hits, closest points and sections. Without a selection it works on "
               "the model as a CAD "
               "program shows it; a selected entity is taken as it is defined.",
    .examples = "  igeseval part.igs -d 7 --at 0.5,0.25 -n 2\n"
                "  igeseval part.igs -t 120,128 --grid 64 --with normal,curvature -o samples.npy\n"
                "  igeseval part.igs --random 100000 --with normal -o cloud.ply\n"
                "  igeseval part.igs --measure --unit mm\n"
                "  igeseval assembly.igs --bodies --unit m --density 7850 -o bill.csv\n"
                "  igeseval part.igs --closest scan.csv -o deviation.ply\n"
                "  igeseval hull.igs --section x=0:100:11 -o stations.svg\n",
    .options = own_options,
    .option_count = COUNT_OF(own_options),
    .takes = TAKES_SELECTION | TAKES_BODIES | TAKES_UNIT | TAKES_STRICT,
    .formats = ROW_FORMATS | FORMAT_BIT(FORMAT_PLY) | FORMAT_BIT(FORMAT_SVG),
    .take = take_option,
};

static void refuse_idle_options(const request *asked)
{
    for (size_t i = 0; i < COUNT_OF(option_uses); i++) {
        task needs = option_uses[i].needs, or_else = option_uses[i].or_else;
        if (was_given(asked, option_uses[i].id) && asked->task != needs && asked->task != or_else)
            fail_usage("--%s needs --%s%s%s", option_name(option_uses[i].id),
                       option_name(OPTION_TASK + (int)needs), or_else != needs ? " or --" : "",
                       or_else != needs ? option_name(OPTION_TASK + (int)or_else) : "");
    }
    if (asked->task >= TASK_MEASURE && (was_given(asked, 'n') || asked->with != 0))
        fail_usage("--%s does not go with --%s", asked->with != 0 ? "with" : "order",
                   option_name(OPTION_TASK + (int)asked->task));
    if (was_given(asked, OPTION_COLOR_LIMIT) && asked->options.format != FORMAT_PLY)
        fail_usage("--color-limit is for ply, the only format with colours");
}

static void check_format(const request *asked)
{
    file_format format = asked->options.format;
    unsigned formats = ROW_FORMATS;
    if (asked->task < TASK_MEASURE || asked->task >= TASK_RAYS)
        formats |= FORMAT_BIT(FORMAT_PLY);
    if (asked->task == TASK_SECTION)
        formats |= FORMAT_BIT(FORMAT_SVG);
    if (format == FORMAT_NONE || (formats & FORMAT_BIT(format)))
        return;
    if (format == FORMAT_SVG)
        fail_usage("only --section can be written as svg; igesmesh draws the model");
    buffer known = {0};
    format_list(&known, formats);
    fail_usage("--%s cannot be written as %s; use %s", option_name(OPTION_TASK + (int)asked->task),
               format_name(format), buffer_text(&known));
}

static void prepare_table(request *asked)
{
    options_protect_input(&asked->options, asked->table_file);
    if (strcmp(asked->file, "-") == 0 && strcmp(asked->table_file, "-") == 0)
        fail_usage("the model and the table cannot both be standard input");
    asked->table_spec = asked->task == TASK_RAYS ? &RAY_COLUMNS : &POINT_COLUMNS;
    if (asked->task == TASK_AT_FILE)
        asked->table_spec = &PARAMETER_COLUMNS;
    iges_error error;
    if (asked->column_list &&
        !columns_parse(asked->column_list, asked->table_spec, &asked->columns, &error))
        fail_usage("--columns is '%s', %s", asked->column_list, error.message);
}

void request_parse(request *asked, int argc, char **argv)
{
    *asked = (request){.task = TASK_GRID, .grid = {DEFAULT_GRID, DEFAULT_GRID}};
    options_parse(&command, argc, argv, asked, &asked->options);
    asked->file = options_single_file(&asked->options);
    refuse_idle_options(asked);
    check_format(asked);
    options_protect_input(&asked->options, asked->file);
    if (asked->table_file)
        prepare_table(asked);
    else if (asked->column_list)
        fail_usage("--columns needs --at-file, --rays or --closest");
}

void request_free(request *asked)
{
    options_free(&asked->options);
    free(asked->at);
    free(asked->planes);
}
