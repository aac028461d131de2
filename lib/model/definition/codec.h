/*
 * Between a struct of definition.h and an entity's parameters. One function for each kind names
 * the struct's members in the order of the parameters, and serves for both directions.
 */
#ifndef IGES_MODEL_DEFINITION_CODEC_H
#define IGES_MODEL_DEFINITION_CODEC_H

#include "base/vector.h"
#include "entity/editor.h"
#include "model/builder.h"
#include <igeskit/definition.h>

typedef struct iges_codec {
    const iges_model *model;
    iges_de de;         /* 0 when adding. */
    iges_entity entity; /* What is got or replaced; blank when adding. */
    int type, form;     /* When putting, a kind may change these; the form starts as 0. */
    bool puts;          /* From the struct to the parameters. */
    size_t at;          /* When getting, the next parameter. */
    iges_edit edit;     /* When putting. */
    iges_status status; /* Of the first failure. */
    iges_error *error;
} iges_codec;

/* The entity types that a struct stands for. */
typedef struct iges_type_range {
    int first, last;
} iges_type_range;

iges_status iges_codec_begin_get(iges_codec *codec, const iges_model *model, iges_de de,
                                 iges_type_range types, const void *def, iges_error *error);

/* `de` is NULL to add. If this succeeds, iges_codec_finish_put() must follow. */
iges_status iges_codec_begin_put(iges_codec *codec, iges_model *model, const iges_de *de,
                                 iges_type_range types, const void *def, iges_error *error);
iges_status iges_codec_finish_put(iges_codec *codec, iges_de *added);

/* Defines the three public functions of a kind from its code_KIND(). */
#define IGES_DEFINITION(kind, first_type, last_type)                                               \
    iges_status iges_model_get_##kind(const iges_model *model, iges_de de, iges_##kind##_def *def, \
                                      iges_error *error)                                           \
    {                                                                                              \
        iges_codec codec;                                                                          \
        iges_##kind##_def ours = {0};                                                              \
        IGES_TRY(iges_codec_begin_get(&codec, model, de, (iges_type_range){first_type, last_type}, \
                                      def, error));                                                \
        code_##kind(&codec, &ours);                                                                \
        iges_sized_write(def, &ours, sizeof ours);                                                 \
        return codec.status;                                                                       \
    }                                                                                              \
    static iges_status put_##kind(iges_model *model, const iges_de *de,                            \
                                  const iges_##kind##_def *def, iges_de *added, iges_error *error) \
    {                                                                                              \
        iges_codec codec;                                                                          \
        iges_##kind##_def ours;                                                                    \
        IGES_TRY(iges_codec_begin_put(&codec, model, de, (iges_type_range){first_type, last_type}, \
                                      def, error));                                                \
        iges_sized_read(&ours, sizeof ours, def);                                                  \
        code_##kind(&codec, &ours);                                                                \
        return iges_codec_finish_put(&codec, added);                                               \
    }                                                                                              \
    iges_status iges_model_add_##kind(iges_model *model, const iges_##kind##_def *def,             \
                                      iges_de *de, iges_error *error)                              \
    {                                                                                              \
        return put_##kind(model, NULL, def, de, error);                                            \
    }                                                                                              \
    iges_status iges_model_set_##kind(iges_model *model, iges_de de, const iges_##kind##_def *def, \
                                      iges_error *error)                                           \
    {                                                                                              \
        return put_##kind(model, &de, def, NULL, error);                                           \
    }

/* Takes a format and its arguments. Only the first failure is kept. */
#define codec_fail(codec, failure, ...)                                                            \
    ((codec)->status =                                                                             \
         (codec)->status != IGES_OK                                                                \
             ? (codec)->status                                                                     \
             : iges_fail_at((codec)->error, failure, ((iges_place){(codec)->de, (codec)->type}),   \
                            __VA_ARGS__))

static inline bool codec_goes_on(const iges_codec *codec)
{
    return codec->status == IGES_OK && !draft_has_failed(&codec->edit.draft);
}

/* Each of these gets or puts the next parameters. */
void iges_code_real(iges_codec *codec, double *value);
void iges_code_integer(iges_codec *codec, int32_t *value);
void iges_code_flag(iges_codec *codec, bool *value);
void iges_code_vec2(iges_codec *codec, iges_vec2 *value);
void iges_code_vec3(iges_codec *codec, iges_vec3 *value);
void iges_code_range(iges_codec *codec, iges_range *value);
void iges_code_form(iges_codec *codec, int *form);

/* Stored at unit length; zero stands for `usual`. */
void iges_code_direction(iges_codec *codec, iges_vec3 *value, iges_vec3 usual);

/* Stored less `least`, and refused below that. */
void iges_code_count(iges_codec *codec, size_t *count, size_t least);

/* `name` is for the message about a NULL. */
void iges_code_reals(iges_codec *codec, const double **values, uint64_t count, const char *name);
void iges_code_points(iges_codec *codec, const iges_vec3 **points, uint64_t count,
                      const char *name);
void iges_code_pointers(iges_codec *codec, const iges_de **pointers, size_t count,
                        const char *name);

/* Parameters that the struct lacks. They are put as 0, or as iges_entity_complete() derives them.
 */
void iges_code_derived(iges_codec *codec, uint64_t count, iges_spelling spelling);

/* When putting: whether an array can be read. */
bool iges_codec_has_array(iges_codec *codec, const void *array, uint64_t count, const char *name);

/*
 * When getting: an array that the parameters do not hold as it is borrowed, which `fill` makes from
 * the next of them. It is made once for each entity, and kept. NULL if memory ran out.
 */
typedef void iges_fill_fn(const double *params, size_t count, void *array);
const void *iges_codec_cached_array(iges_codec *codec, size_t count, size_t size,
                                    iges_fill_fn *fill);

/* When putting, and before any parameter: makes or renews an entity that has these reals. */
iges_de iges_codec_put_helper(iges_codec *codec, int type, const double *reals, size_t count,
                              iges_de old);

/* What an entity that is pointed to defines, in the arena. NULL after a failure. */
const iges_curve *iges_codec_build_curve(iges_codec *codec, iges_de de, iges_arena *arena);
const iges_surface *iges_codec_build_surface(iges_codec *codec, iges_de de, iges_arena *arena);

static inline bool vec3_equals(iges_vec3 a, iges_vec3 b)
{
    return a.x == b.x && a.y == b.y && a.z == b.z;
}

static inline bool vec3_is_unset(iges_vec3 a)
{
    return vec3_equals(a, vec3(0, 0, 0));
}

static inline bool range_is_unset(iges_range range)
{
    return range.min == 0 && range.max == 0;
}

#endif
