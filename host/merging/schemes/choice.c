#include "host/merging/schemes/choice.h"

#include "host/base/names.h"
#include "host/base/number.h"

#include <stdio.h>
#include <string.h>

int ktm_highest_partons(const ktm_scheme_request *request) {
  const ktm_settings *settings = request->settings;
  return request->scheme->highest_multiplicity || settings->weighting.highest_multiplicity
             ? settings->sampling.max_partons
             : 0;
}

bool ktm_share_shower(const ktm_scheme_request *a, const ktm_scheme_request *b) {
  return a->settings->shower.off ||
         (a->scheme->start == b->scheme->start && a->scheme->pairs == b->scheme->pairs &&
          ktm_highest_partons(a) == ktm_highest_partons(b));
}

static bool find_scheme(const ktm_settings *settings, const char *name,
                        ktm_scheme_request *request) {
  *request = (ktm_scheme_request){
      .settings = settings, .nll = ktm_nll_of(&settings->process), .node_factor = 1};
  for (int i = 0; (request->scheme = ktm_scheme_at(i)); i++)
    if (ktm_same_name(name, request->scheme->name)) return true;
  request->scheme = &ktm_scheme_user;
  for (int i = 0; i < settings->weighting.user_scheme_count; i++)
    if (ktm_same_name(name, settings->weighting.user_schemes[i].name))
      request->user = &settings->weighting.user_schemes[i];
  return request->user != NULL;
}

static ktm_status refuse_scheme(const char *name, ktm_error *error) {
  char all[sizeof error->message] = "";
  const ktm_scheme *scheme, *nearest = ktm_scheme_at(0);
  for (int i = 0; (scheme = ktm_scheme_at(i)); i++) {
    if (ktm_name_distance(name, scheme->name) < ktm_name_distance(name, nearest->name))
      nearest = scheme;
    snprintf(all + strlen(all), sizeof all - strlen(all), "%s%s", i ? ", " : "", scheme->name);
  }
  return ktm_fail(error, KTM_BAD_INPUT,
                  "unknown scheme '%s'; the nearest is '%s'. The schemes are %s; variations are "
                  "written mur=2, nodal=0.5 or alpha-s=0.12",
                  name, nearest->name, all);
}

/* `seen` has a bit for each variation that this name has already set. */
static ktm_status vary(char *text, ktm_scheme_request *request, unsigned *seen, ktm_error *error) {
  enum { MUR, NODAL, ALPHA_S };
  const char *key = strsep(&text, "=");
  int variation = ktm_choice_index("mur|nodal|alpha-s", key);
  if (variation < 0)
    return ktm_fail(error, KTM_BAD_INPUT,
                    "unknown variation '%s'; there are mur=X, nodal=X and alpha-s=X", key);
  if (*seen >> variation & 1)
    return ktm_fail(error, KTM_BAD_INPUT, "one weight sets %s twice", key);
  *seen |= 1U << variation;
  double value, low = variation == ALPHA_S ? 0.01 : 0.1, high = variation == ALPHA_S ? 0.2 : 10;
  if (!text || !ktm_number_from_text(text, KTM_UNIT_NONE, &value) || value < low || value > high)
    return ktm_fail(error, KTM_BAD_INPUT, "the variation %s takes a number from %g to %g, not '%s'",
                    key, low, high, text ? text : "");
  if (variation == MUR) request->nll.scale_factor = value;
  if (variation == NODAL) request->node_factor = value;
  if (variation == ALPHA_S) {
    ktm_process_settings process = request->settings->process;
    process.alpha_s = value;
    request->nll.coupling = ktm_coupling_of(&process);
  }
  return KTM_OK;
}

/* Variations alone apply to `base`. */
static ktm_status read_name(const char *name, const ktm_scheme_request *base,
                            ktm_scheme_request *request, ktm_error *error) {
  char copy[KTM_WEIGHT_NAME_BYTES], *rest = copy;
  snprintf(copy, sizeof copy, "%s", name);
  if (request != base) *request = *base;
  if (name[strcspn(name, ":=")] != '=' && !find_scheme(base->settings, strsep(&rest, ":"), request))
    return refuse_scheme(copy, error);
  for (unsigned seen = 0; rest;)
    KTM_TRY(vary(strsep(&rest, ":"), request, &seen, error));
  snprintf(request->name, sizeof request->name, "%s", name);
  return KTM_OK;
}

static ktm_status read_names(const char *names, ktm_scheme_list *list, ktm_error *error) {
  while (*names) {
    char name[KTM_WEIGHT_NAME_BYTES];
    int length = (int)strcspn(names, ",");
    if (snprintf(name, sizeof name, "%.*s", length, names) >= (int)sizeof name)
      return ktm_fail(error, KTM_BAD_INPUT, "the weight name '%s...' is over %d characters long",
                      name, KTM_WEIGHT_NAME_BYTES - 1);
    names += length + (names[length] == ',');
    bool is_new = true;
    for (int i = 0; i < list->count; i++)
      is_new &= strcmp(name, list->request[i].name) != 0;
    if (!is_new) continue;
    if (list->count == KTM_MAX_WEIGHTS)
      return ktm_fail(error, KTM_BAD_INPUT,
                      "too many weights: at most %d, the driving scheme included", KTM_MAX_WEIGHTS);
    KTM_TRY(read_name(name, &list->request[0], &list->request[list->count++], error));
  }
  return KTM_OK;
}

ktm_status ktm_read_schemes(const ktm_settings *settings, ktm_scheme_list *list, ktm_error *error) {
  find_scheme(settings, KTM_DEFAULT_SCHEME, &list->request[0]);
  list->count = 0;
  KTM_TRY(read_names(settings->weighting.scheme, list, error));
  if (!list->count) return ktm_fail(error, KTM_BAD_INPUT, "scheme: the name is missing");
  return read_names(settings->weighting.weights, list, error);
}

/* The first weight that need another shower, or NULL. */
static const ktm_scheme_request *first_with_other_shower(const ktm_scheme_list *list) {
  for (int i = 1; i < list->count; i++)
    if (!ktm_share_shower(&list->request[0], &list->request[i])) return &list->request[i];
  return NULL;
}

static ktm_status choose_driving_scheme(ktm_settings *settings, ktm_error *error) {
  const char *usual = settings->weighting.scheme;
  ktm_scheme_list list;
  for (int i = 0; ktm_scheme_at(i); i++) {
    settings->weighting.scheme = ktm_scheme_at(i)->name;
    KTM_TRY(ktm_read_schemes(settings, &list, error));
    if (first_with_other_shower(&list)) continue;
    settings->weighting.scheme_stands_in = true;
    return KTM_OK;
  }
  settings->weighting.scheme = usual;
  return KTM_OK;
}

ktm_status ktm_resolve_schemes(ktm_settings *settings, bool several_passes, ktm_error *error) {
  ktm_scheme_list list;
  KTM_TRY(ktm_read_schemes(settings, &list, error));
  if (first_with_other_shower(&list) && !ktm_settings_given(settings, "scheme")) {
    KTM_TRY(choose_driving_scheme(settings, error));
    KTM_TRY(ktm_read_schemes(settings, &list, error));
  }
  if (several_passes) return KTM_OK;
  if (strchr(settings->weighting.scheme, ','))
    return ktm_fail(error, KTM_BAD_INPUT,
                    "scheme: the events follow one scheme; name further ones in weights");
  const ktm_scheme_request *extra = first_with_other_shower(&list);
  if (!extra) return KTM_OK;
  return ktm_fail(error, KTM_BAD_INPUT,
                  "weights: %s needs another shower than %s, so no weight can turn one into the "
                  "other; make a run of each, or use 'ktmerge compare'",
                  extra->name, list.request[0].name);
}

ktm_status ktm_settings_add_scheme(ktm_settings *settings, const char *name,
                                   ktm_scheme_function function, void *context, ktm_error *error) {
  ktm_weighting_settings *weighting = &settings->weighting;
  ktm_user_scheme scheme = {.function = function, .context = context};
  if (!name || !function)
    return ktm_fail(error, KTM_BAD_INPUT, "a scheme needs a name and a function");
  for (size_t i = 0; name[i] && i + 1 < sizeof scheme.name; i++)
    scheme.name[i] = ktm_plain_letter(name[i]);
  if (!*name || strspn(scheme.name, "abcdefghijklmnopqrstuvwxyz0123456789-") != strlen(name))
    return ktm_fail(error, KTM_BAD_INPUT,
                    "the name of a scheme is 1 to %d letters, digits and dashes, not '%s'",
                    KTM_WEIGHT_NAME_BYTES - 1, name);
  ktm_scheme_request existing;
  if (find_scheme(settings, name, &existing))
    return ktm_fail(error, KTM_BAD_INPUT, "there already is a scheme '%s'", name);
  if (weighting->user_scheme_count == KTM_MAX_USER_SCHEMES)
    return ktm_fail(error, KTM_BAD_INPUT, "at most %d schemes can be added", KTM_MAX_USER_SCHEMES);
  weighting->user_schemes[weighting->user_scheme_count++] = scheme;
  return KTM_OK;
}
