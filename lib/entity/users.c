#include "entity/users.h"

typedef struct noter {
    iges_users *users;
    const iges_model *model;
    uint32_t user;
    bool out_of_memory;
} noter;

static void note_use(void *user, const iges_field *field, size_t index, const iges_entity *target)
{
    (void)field;
    (void)index;
    noter *note = user;
    iges_users *users = note->users;
    uint32_t *first = &users->first.items[target - note->model->entities.items];
    if (*first && users->uses.items[*first - 1].user == note->user)
        return;
    if (users->uses.count < UINT32_MAX &&
        IGES_PUSH(note->model->context, &users->uses, (iges_use){note->user, *first}))
        *first = (uint32_t)users->uses.count;
    else
        note->out_of_memory = true;
}

static bool note_uses(iges_users *users, const iges_model *model, uint32_t index)
{
    if (!IGES_RESERVE(model->context, &users->first, model->entities.count))
        return false;
    while (users->first.count < model->entities.count)
        users->first.items[users->first.count++] = 0;

    const iges_entity *entity = &model->entities.items[index];
    noter note = {users, model, index};
    iges_entity_visit_pointers(model, entity, true, note_use, &note);
    for (int k = 0; k < IGES_DIRECTORY_POINTER_COUNT; k++) {
        iges_de de = directory_pointer(&entity->directory, &iges_directory_pointers[k]);
        if (model_entity(model, de))
            note_use(&note, NULL, 0, model_entity(model, de));
    }
    return !note.out_of_memory;
}

bool iges_users_cover(iges_users *users, const iges_model *model, size_t count)
{
    for (; users->covered < count; users->covered++)
        if (!note_uses(users, model, (uint32_t)users->covered))
            return false;
    return true;
}

/* Starting afresh now and then keeps stale uses from piling up, and costs no more than they did. */
void iges_users_update(iges_users *users, const iges_model *model, uint32_t index)
{
    if (index >= users->covered)
        return;
    size_t before = users->uses.count;
    bool noted = note_uses(users, model, index);
    users->noted_again += users->uses.count - before;
    if (!noted || 2 * users->noted_again > users->uses.count + users->covered)
        users->first.count = users->uses.count = users->covered = users->noted_again = 0;
}
