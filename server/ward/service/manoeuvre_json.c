#include "server/ward/service/manoeuvre_json.h"

#include <math.h>

json_t *pw_manoeuvre_json(const pw_manoeuvre *manoeuvre)
{
    json_t *steps = json_array();
    for (size_t i = 0; i < manoeuvre->step_count; i++) {
        const pw_manoeuvre_step *step = &manoeuvre->steps[i];
        json_array_append_new(steps, json_pack("{s:s, s:i}", "instruction", step->instruction,
                                               "duration_s", (int)step->duration_s));
    }
    json_t *inputs = json_array();
    for (size_t i = 0; i < manoeuvre->input_count; i++) {
        const pw_manoeuvre_input *input = &manoeuvre->inputs[i];
        json_array_append_new(inputs, json_pack("{s:s, s:s, s:s, s:f, s:f, s:b}", "name",
                                                input->name, "label", input->label, "unit",
                                                input->unit, "min", input->min, "max", input->max,
                                                "optional", input->optional));
    }
    return json_pack("{s:s, s:s, s:s, s:o, s:o}", "name", manoeuvre->name, "label",
                     manoeuvre->label, "purpose", manoeuvre->purpose, "steps", steps, "inputs",
                     inputs);
}

static json_t *entries_json(const pw_manoeuvre_run *run)
{
    json_t *entered = json_array();
    for (size_t i = 0; i < run->manoeuvre->input_count; i++) {
        const pw_manoeuvre_input *input = &run->manoeuvre->inputs[i];
        if (!isnan(run->entries.values[i])) {
            json_array_append_new(entered, json_pack("{s:s, s:s, s:s, s:f}", "name", input->name,
                                                     "label", input->label, "unit", input->unit,
                                                     "value", run->entries.values[i]));
        }
    }
    return entered;
}

static json_t *measurement_json(const pw_measurement *measured)
{
    const pw_quantity *quantity = measured->quantity;
    bool shown = measured->withheld == NULL;
    return json_pack("{s:s, s:s, s:s, s:i, s:b, s:o?, s:o?, s:s?}", "name", quantity->name, "label",
                     quantity->label, "unit", quantity->unit, "decimals", quantity->decimals,
                     "investigational", quantity->investigational, "value",
                     shown ? json_real(measured->value) : NULL, "margin",
                     shown ? json_real(measured->margin) : NULL, "reason", measured->withheld);
}

static json_t *series_json(const pw_series *series)
{
    json_t *points = json_array();
    for (size_t i = 0; i < series->count; i++) {
        json_array_append_new(points, json_pack("[f, f]", series->x[i], series->y[i]));
    }
    return points;
}

static json_t *chart_json(const pw_outcome *outcome)
{
    if (outcome->x_label == NULL) {
        return json_null();
    }
    return json_pack("{s:s, s:s, s:o, s:o}", "x_label", outcome->x_label, "y_label",
                     outcome->y_label, "data", series_json(&outcome->data), "fit",
                     series_json(&outcome->fit));
}

json_t *pw_manoeuvre_run_json(const pw_manoeuvre_run *run)
{
    const pw_outcome *outcome = &run->outcome;
    json_t *values = json_array();
    for (size_t i = 0; i < outcome->measurement_count; i++) {
        json_array_append_new(values, measurement_json(&outcome->measurements[i]));
    }
    return json_pack("{s:s, s:s, s:o, s:s?, s:o, s:o}", "name", run->manoeuvre->name, "label",
                     run->manoeuvre->label, "entered", entries_json(run), "failure",
                     outcome->failed ? outcome->failure.message : NULL, "values", values, "chart",
                     chart_json(outcome));
}
