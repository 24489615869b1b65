#include "host/io/weight_names.h"

#include <stdio.h>
#include <strings.h>

ktm_status ktm_parse_add_weight(ktm_parse *parse, const char *name, ktm_error *error) {
  if (parse->names.count == KTM_MAX_FILE_WEIGHTS)
    return ktm_fail(error, KTM_BAD_INPUT, "%s has more than %d weights", parse->path,
                    KTM_MAX_FILE_WEIGHTS);
  if (name && strlen(name) >= KTM_MAX_WEIGHT_NAME)
    return ktm_fail(error, KTM_BAD_INPUT, "%s: the weight name '%.40s...' is longer than %d bytes",
                    parse->path, name, KTM_MAX_WEIGHT_NAME - 1);
  char number[KTM_NUMBER_ROOM];
  snprintf(number, sizeof number, "%d", parse->names.count);
  if (!name) name = parse->names.count == 0 ? "Default" : number;
  return ktm_name_list_add(&parse->names, name) ? KTM_OK : ktm_out_of_memory(error);
}

/* The names that Rivet takes. It prefers the empty one. */
static bool is_nominal_name(const char *name) {
  return !*name || strcasecmp(name, "Weight") == 0 || strcasecmp(name, "Default") == 0 ||
         strcasecmp(name, "Nominal") == 0 || strcmp(name, "0") == 0;
}

static int nominal_by_name(const ktm_parse *parse) {
  char *const *names = parse->names.item;
  int chosen = -1;
  for (int i = 0; i < parse->names.count; i++)
    if (is_nominal_name(names[i]) && (chosen < 0 || (*names[chosen] && !*names[i]))) chosen = i;
  if (chosen >= 0) return chosen;
  if (parse->names.count > 1)
    ktm_parse_warn(parse,
                   "no weight is named Weight, Default, Nominal or 0, so the first, '%s', is taken "
                   "as the nominal one",
                   names[0]);
  return 0;
}

static void warn_of_rival(const ktm_parse *parse) {
  if (ktm_parse_weight_count(parse) != parse->names.count) return;
  const double *weights = ktm_parse_weights(parse), nominal = weights[parse->nominal];
  for (int i = 0; i < parse->names.count; i++) {
    if (!is_nominal_name(parse->names.item[i]) ||
        fabs(weights[i] - nominal) <= 1e-4 * fabs(nominal))
      continue;
    ktm_parse_warn(parse,
                   "the weight '%s' is taken as the nominal one, but '%s' might be, and differs",
                   parse->names.item[parse->nominal], parse->names.item[i]);
    return;
  }
}

ktm_status ktm_parse_settle_weights(ktm_parse *parse, ktm_error *error) {
  if (parse->names.count == 0) KTM_TRY(ktm_parse_add_weight(parse, NULL, error));
  if (!parse->nominal_is_first) {
    parse->nominal = nominal_by_name(parse);
    warn_of_rival(parse);
  }
  ktm_name_list settled = {0};
  bool made = true;
  for (int i = 0; i < parse->names.count; i++) {
    const char *name = parse->names.item[i == 0 ? parse->nominal : i - (i <= parse->nominal)];
    made &= ktm_name_list_add(&settled, *name ? name : (i == 0 ? "Default" : "unnamed"));
  }
  made = made && ktm_name_list_make_unique(&settled);
  ktm_sample_take_names(&parse->sample, settled);
  return made ? KTM_OK : ktm_out_of_memory(error);
}
