#include "format/report.h"

#include "base/limits.h"

#include <string.h>

bool iges_report_admit(iges_reporter *reporter, iges_severity severity, const char *code)
{
    reporter->found = true;
    if (!reporter->diagnostics)
        return false;
    for (size_t i = 0; i < reporter->code_count; i++) {
        struct iges_tally *tally = &reporter->tallies[i];
        if (tally->severity == severity && strcmp(tally->code, code) == 0)
            return ++tally->count <= IGES_MAX_FINDINGS_OF_A_CODE;
    }
    if (reporter->code_count < IGES_MAX_REPORTED_CODES)
        reporter->tallies[reporter->code_count++] = (struct iges_tally){code, severity, 1};
    return true;
}

iges_status iges_report_finish(iges_reporter *reporter, iges_error *error)
{
    for (size_t i = 0; i < reporter->code_count; i++) {
        const struct iges_tally *tally = &reporter->tallies[i];
        if (tally->count > IGES_MAX_FINDINGS_OF_A_CODE)
            iges_diagnose(reporter->diagnostics, tally->severity, IGES_NOWHERE,
                          IGES_CODE("too-many-findings"),
                          "%zu findings have the code %s; only the first %d are listed",
                          tally->count, tally->code, IGES_MAX_FINDINGS_OF_A_CODE);
    }
    return iges_diagnostics_finish(reporter->diagnostics, error);
}
