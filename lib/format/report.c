#include "format/report.h"

#include "base/limits.h"

#include <string.h>

bool iges_report_admit(iges_reporter *reporter, iges_severity severity, const char *code)
{
    reporter->found = true;
    if (!reporter->diagnostics)
        return false;
    for (size_t i = 0; i < reporter->code_count; i++) {
        struct iges_code_count *count = &reporter->counts[i];
        if (count->severity == severity && strcmp(count->code, code) == 0)
            return ++count->count <= IGES_MAX_FINDINGS_OF_A_CODE;
    }
    if (reporter->code_count < IGES_MAX_REPORTED_CODES)
        reporter->counts[reporter->code_count++] = (struct iges_code_count){code, severity, 1};
    return true;
}

iges_status iges_report_finish(iges_reporter *reporter, iges_error *error)
{
    for (size_t i = 0; i < reporter->code_count; i++) {
        const struct iges_code_count *count = &reporter->counts[i];
        if (count->count > IGES_MAX_FINDINGS_OF_A_CODE)
            iges_diagnose(reporter->diagnostics, count->severity, IGES_NOWHERE,
                          IGES_CODE("too-many-findings"),
                          "%zu findings have the code %s; only the first %d are listed",
                          count->count, count->code, IGES_MAX_FINDINGS_OF_A_CODE);
    }
    return iges_diagnostics_finish(reporter->diagnostics, error);
}
