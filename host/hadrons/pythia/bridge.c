#include "host/hadrons/pythia/bridge.h"

#include "host/hadrons/draws.h"
#include "host/hadrons/pythia/lines.h"
#include "host/hadrons/pythia/rows.h"
#include "host/hadrons/strings/colour_lines.h"

#include <inttypes.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

struct ktm_pythia_bridge {
  ktm_buffer lines;
  char version[sizeof((ktm_pythia_worker){0}).version];
  pthread_mutex_t lock;
  ktm_pythia_worker *idle;
};

struct ktm_pythia_workspace {
  ktm_buffer singlets, partons, request, rows, scratch;
  uint32_t row_counts[KTM_HADRON_GROUP];
  ktm_pythia_result results[KTM_HADRON_GROUP];
};

static ktm_status start(const ktm_settings *resolved, ktm_pythia_bridge *bridge, ktm_error *error) {
  ktm_pythia_lines(resolved, &bridge->lines);
  if (bridge->lines.failed) return ktm_out_of_memory(error);
  KTM_TRY(ktm_pythia_worker_start(&bridge->lines, &bridge->idle, error));
  memcpy(bridge->version, bridge->idle->version, sizeof bridge->version);
  return KTM_OK;
}

ktm_status ktm_pythia_bridge_alloc(const ktm_settings *resolved, ktm_pythia_bridge **bridge,
                                   ktm_error *error) {
  ktm_pythia_bridge *made = calloc(1, sizeof *made);
  if (made) *made = (ktm_pythia_bridge){.lock = PTHREAD_MUTEX_INITIALIZER};
  const ktm_status status = made ? start(resolved, made, error) : ktm_out_of_memory(error);
  if (status != KTM_OK) ktm_pythia_bridge_free(made);
  *bridge = status == KTM_OK ? made : NULL;
  return status;
}

void ktm_pythia_bridge_free(ktm_pythia_bridge *bridge) {
  if (!bridge) return;
  for (ktm_pythia_worker *worker = bridge->idle, *next; worker; worker = next) {
    next = worker->next;
    ktm_pythia_worker_free(worker);
  }
  ktm_buffer_free(&bridge->lines);
  pthread_mutex_destroy(&bridge->lock);
  free(bridge);
}

const char *ktm_pythia_version(const ktm_pythia_bridge *bridge) {
  return bridge->version;
}

void ktm_pythia_workspace_free(ktm_pythia_workspace *workspace) {
  if (!workspace) return;
  ktm_buffer_free(&workspace->singlets);
  ktm_buffer_free(&workspace->partons);
  ktm_buffer_free(&workspace->request);
  ktm_buffer_free(&workspace->rows);
  ktm_buffer_free(&workspace->scratch);
  for (int i = 0; i < KTM_HADRON_GROUP; i++) {
    ktm_buffer_free(&workspace->results[i].hadrons);
    ktm_buffer_free(&workspace->results[i].string_of);
  }
  free(workspace);
}

static ktm_status find_singlets(ktm_pythia_workspace *workspace, const ktm_parton_state *state,
                                ktm_pythia_result *result, ktm_error *error) {
  ktm_singlets found;
  if (!ktm_reserve_singlets((size_t)state->count, &workspace->singlets, &workspace->partons,
                            &result->string_of, &found))
    return ktm_out_of_memory(error);
  KTM_TRY(ktm_trace_colours(state, &found, error));
  result->string_count = found.count;
  return KTM_OK;
}

static void write_request(const ktm_parton_state *states, uint32_t count, ktm_buffer *request) {
  request->size = 0;
  ktm_buffer_append(request, &count, sizeof count);
  for (const ktm_parton_state *state = states; state < states + count; state++) {
    ktm_draws draws;
    ktm_draws_start(&draws, state->stream, state->item, KTM_DRAWS_OF_DECAYS);
    const ktm_pythia_event event = {ktm_draw_word(&draws), (uint32_t)state->count};
    ktm_buffer_append(request, &event, sizeof event);
  }
  for (const ktm_parton_state *state = states; state < states + count; state++)
    ktm_buffer_append(request, state->particles, (size_t)state->count * sizeof(ktm_particle));
}

static ktm_status exchange(ktm_pythia_worker *worker, ktm_pythia_workspace *workspace, size_t count,
                           ktm_error *error) {
  KTM_TRY(ktm_pythia_send(worker, workspace->request.data, workspace->request.size, error));
  KTM_TRY(ktm_pythia_receive(worker, workspace->row_counts, count * sizeof(uint32_t), error));
  size_t bytes = 0;
  for (size_t i = 0; i < count; i++)
    bytes += workspace->row_counts[i] * sizeof(ktm_pythia_row);
  void *rows = ktm_buffer_reserve(&workspace->rows, bytes + 1);
  return rows ? ktm_pythia_receive(worker, rows, bytes, error) : ktm_out_of_memory(error);
}

static ktm_status ask_a_worker(ktm_pythia_bridge *bridge, ktm_pythia_workspace *workspace,
                               size_t count, ktm_error *error) {
  pthread_mutex_lock(&bridge->lock);
  ktm_pythia_worker *worker = bridge->idle;
  if (worker) bridge->idle = worker->next;
  pthread_mutex_unlock(&bridge->lock);
  if (!worker) KTM_TRY(ktm_pythia_worker_start(&bridge->lines, &worker, error));
  const ktm_status status = exchange(worker, workspace, count, error);
  if (status != KTM_OK) {
    ktm_pythia_worker_free(worker);
    return status;
  }
  pthread_mutex_lock(&bridge->lock);
  worker->next = bridge->idle;
  bridge->idle = worker;
  pthread_mutex_unlock(&bridge->lock);
  return KTM_OK;
}

static ktm_status hadronize(ktm_pythia_bridge *bridge, ktm_pythia_workspace *workspace,
                            const ktm_parton_state *states, size_t count, ktm_hadronized *out,
                            ktm_error *error) {
  for (size_t i = 0; i < count; i++)
    KTM_TRY(find_singlets(workspace, &states[i], &workspace->results[i], error));
  write_request(states, (uint32_t)count, &workspace->request);
  if (workspace->request.failed) return ktm_out_of_memory(error);
  KTM_TRY(ask_a_worker(bridge, workspace, count, error));
  ktm_pythia_row *rows = (ktm_pythia_row *)workspace->rows.data;
  for (size_t i = 0; i < count; rows += workspace->row_counts[i++]) {
    ktm_pythia_result *result = &workspace->results[i];
    const int row_count = (int)workspace->row_counts[i];
    if (row_count == 0)
      return ktm_fail(error, KTM_FAILED, "event %" PRIu64 ": Pythia failed on it at every try",
                      states[i].number);
    KTM_TRY(ktm_pythia_take_rows(&states[i], rows, row_count, &workspace->scratch, result, error));
    out[i] = (ktm_hadronized){.hadrons = (const ktm_hadron *)result->hadrons.data,
                              .hadron_count = (int)(result->hadrons.size / sizeof(ktm_hadron)),
                              .string_of = (const int32_t *)result->string_of.data,
                              .string_count = result->string_count};
    for (int k = 0; k < out[i].hadron_count; k++)
      out[i].stable_count += out[i].hadrons[k].daughter_count == 0;
  }
  return KTM_OK;
}

ktm_status ktm_pythia_hadronize(ktm_pythia_bridge *bridge, ktm_pythia_workspace **workspace,
                                const ktm_parton_state *states, size_t count, ktm_hadronized *out,
                                ktm_error *error) {
  KTM_ASSERT(count <= KTM_HADRON_GROUP);
  if (!*workspace && !(*workspace = calloc(1, sizeof **workspace))) return ktm_out_of_memory(error);
  return count ? hadronize(bridge, *workspace, states, count, out, error) : KTM_OK;
}
