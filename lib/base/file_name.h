/* File names as other systems wrote them. */
#ifndef IGES_BASE_FILE_NAME_H
#define IGES_BASE_FILE_NAME_H

#include <stdbool.h>

/* What follows the last slash, backslash or colon. */
const char *iges_last_path_part(const char *path);

/* Whether their last parts are the same but for the case of ASCII letters, and a .igs or .iges. */
bool iges_is_same_file_name(const char *first, const char *second);

#endif
