/* The ways in which igesq shows a file. */
#ifndef IGESQ_VIEWS_H
#define IGESQ_VIEWS_H

#include "common/emit.h"
#include "common/options.h"
#include "common/output.h"

/* One file being shown. In JSON and YAML its object is open, and a view adds members to it. */
typedef struct page {
    const char *file;
    const iges_model *model;
    const common_options *options;
    const de_list *entities; /* Those that are selected. */
    bool has_selection;
    file_format format;
    bool names_file; /* A table gets a heading, and CSV a first column. */
    bool is_first;   /* CSV has its header only once. */
    output *out;
    emitter *to;   /* Writes to out->pending; NULL for a table and CSV. */
    emitter *rows; /* The same for CSV too. */
} page;

void show_entities(const page *shown);
void show_params(const page *shown);
void show_summary(const page *shown);
void show_tree(const page *shown);
void show_check(const page *shown);

/* What the views share. */

void add_csv_header(const page *shown, const char *columns);

/* "D37 (128) Rational B-Spline Surface "Blade"". */
void add_entity_title(buffer *out, const iges_entity_info *info);

/* The members that every entity has; `refs` is scratch space. */
void emit_entity(emitter *to, const iges_model *model, const iges_entity_info *info, de_list *refs);

void emit_global(emitter *to, const iges_global *global);

/* Writes one entity to `to->out`; in a table the rest of `to` means nothing. */
typedef void entity_writer(const page *shown, const void *user, emitter *to,
                           const iges_entity_info *info, de_list *refs);

/* Writes the selected entities on the page's threads, in JSON and YAML as the list "entities". */
void write_entities(const page *shown, entity_writer *write, const void *user, size_t grain);

#endif
