#include "host/process/amplitude_plan.h"

#include "host/base/error.h"
#include "host/process/amplitude/recursion.h"
#include "host/process/amplitude/tape.h"
#include "kernels/math/constant.h"

#include <gsl/gsl_permutation.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { HELICITY_WORDS = 1 << KTM_MAX_PARTONS, MAX_PAIRINGS = 24 };

/* A plan in the making. Its arrays are appended to `bytes`, after room for `head`. */
typedef struct {
  ktm_amplitude_plan head;
  ktm_buffer bytes;
  ktm_parton_content content;
  bool chains_only;
  const ktm_flow *flows;
  uint32_t word_of_row[HELICITY_WORDS]; /* the tape's helicities come first */
  int rows;
  ktm_pairing pairing[MAX_PAIRINGS];
} draft;

/* The offset of the next array, aligned for any type. */
static size_t start_array(draft *d) {
  static const char padding[sizeof(double)] = {0};
  ktm_buffer_append(&d->bytes, padding, -d->bytes.size % sizeof padding);
  return d->bytes.size;
}

static size_t add_array(draft *d, const void *data, size_t bytes) {
  size_t offset = start_array(d);
  ktm_buffer_append(&d->bytes, data, bytes);
  return offset;
}

static void add_word(draft *d, uint32_t word) {
  ktm_buffer_append(&d->bytes, &word, sizeof word);
}

static void add_colour(draft *d) {
  const int flows = d->head.flows;
  d->head.flow = start_array(d);
  for (int flow = 0; flow < flows; flow++) {
    ktm_flow_role role = {ktm_flow_is_chain(d->content, d->flows[flow]),
                          ktm_flow_pattern(d->content, d->flows[flow])};
    if (role.pattern == 0) d->head.plain_flow = flow;
    ktm_buffer_append(&d->bytes, &role, sizeof role);
  }
  if (d->chains_only) return;
  d->head.colour_matrix = start_array(d);
  ktm_write_colour_matrix(d->content, d->flows, flows, &d->bytes);
  d->head.blocks = ktm_colour_blocks(d->content);
  d->head.block_size = flows / d->head.blocks;
}

/* Along a massless line the quark and the antiquark have opposite helicities. */
static void add_helicities(draft *d) {
  const unsigned quarks = 0x55U & ((1U << 2 * d->head.pairs) - 1);
  for (unsigned word = 0; word < 1U << d->head.partons; word += 2)
    if (d->head.massive || ((word ^ word >> 1) & quarks) == quarks)
      d->word_of_row[d->rows++] = word;
  d->head.helicities = d->rows;
  d->head.helicity_word = add_array(d, d->word_of_row, d->rows * sizeof *d->word_of_row);
}

static void list_pairings(draft *d) {
  size_t line_of[KTM_MAX_PAIRS];
  gsl_permutation permutation = {d->head.pairs, line_of};
  gsl_permutation_init(&permutation);
  do {
    ktm_pairing *pairing = &d->pairing[d->head.pairings++];
    pairing->sign = gsl_permutation_inversions(&permutation) % 2 ? -1 : 1;
    for (int parton = 0; parton < d->head.partons; parton++)
      pairing->position[parton] =
          ktm_is_antiquark(d->content, parton) ? 2 * line_of[parton / 2] + 1 : (size_t)parton;
  } while (!d->chains_only && gsl_permutation_next(&permutation) == GSL_SUCCESS);
}

static uint32_t exchanged_flow(const draft *d, const ktm_pairing *pairing, ktm_flow on_tape) {
  ktm_flow flow = 0;
  for (int parton = 0; parton < d->head.partons; parton++)
    for (int next = 1; next < d->head.partons; next++)
      if (pairing->position[next] == ktm_flow_next(on_tape, parton))
        flow |= ktm_flow_link(parton, next);
  return ktm_flow_index(d->flows, d->head.flows, flow);
}

static int exchanged_row(draft *d, const ktm_pairing *pairing, uint32_t on_tape) {
  uint32_t word = 0;
  for (int parton = 0; parton < d->head.partons; parton++)
    word |= (on_tape >> pairing->position[parton] & 1) << parton;
  for (int row = 0; row < d->rows; row++)
    if (d->word_of_row[row] == word) return row;
  d->word_of_row[d->rows] = word;
  return d->rows++;
}

static void add_pairings(draft *d) {
  list_pairings(d);
  d->head.flow_map = start_array(d);
  for (int i = 0; i < d->head.pairings && !d->chains_only; i++)
    for (int flow = 0; flow < d->head.flows; flow++)
      add_word(d, exchanged_flow(d, &d->pairing[i], d->flows[flow]));
  d->head.row_map = start_array(d);
  for (int i = 0; i < d->head.pairings; i++) {
    for (int helicity = 0; helicity < d->head.helicities; helicity++)
      add_word(d, exchanged_row(d, &d->pairing[i], d->word_of_row[helicity]));
    d->pairing[i].rows = d->rows;
  }
  d->head.pairing = add_array(d, d->pairing, d->head.pairings * sizeof *d->pairing);
}

/* The quark lines that the boson is put on, or their chiralities if they are massive. */
static int boson_sources(const draft *d) {
  return (d->chains_only ? 1 : d->head.pairs) << d->head.massive;
}

/* In the order of ktm_amplitude_plan's partial_cell. */
static void list_partial_amplitudes(const draft *d, ktm_recursion *recursion, ktm_symbol *out) {
  const int massive = d->head.massive;
  for (int helicity = 0; helicity < d->head.helicities; helicity++)
    for (int source = 0; source < boson_sources(d); source++) {
      uint32_t word = d->word_of_row[helicity];
      int line = source >> massive, chirality = massive ? source % 2 : (int)(word >> 2 * line & 1);
      for (int flow = 0; flow < d->head.flows; flow++, out += 2)
        ktm_partial_amplitudes(recursion, flow, word, line, chirality, out);
    }
}

/* What the kernel does before and after the tape. The couplings and chain shares of several lines
 * are left out. */
static double other_operations(const draft *d) {
  const ktm_amplitude_plan *plan = &d->head;
  double n = plan->partons, flows = plan->flows;
  double light_cone = 5 * n * (n + 1) + 14 * n + 7 * n * (n - 1) / 2;
  if (d->chains_only) return light_cone + plan->helicities * (plan->massive ? 32 : 8);
  double colour_sum = flows == 1 ? 10 : 4 * flows * (plan->block_size + 3 + log2(plan->blocks));
  double per_helicity = plan->pairs == 1 && !plan->massive
                            ? colour_sum + 8 * flows
                            : 2 * colour_sum + flows * (32 * (plan->pairs << plan->massive) + 8);
  return light_cone + plan->helicities * per_helicity;
}

static bool add_tape(draft *d) {
  ktm_amplitude_plan *head = &d->head;
  size_t outputs = (size_t)head->helicities * boson_sources(d) * head->flows * 2;
  ktm_symbol *symbols = malloc(outputs * sizeof *symbols);
  ktm_recursion *recursion = ktm_recursion_alloc(d->content, head->massive, d->flows, head->flows);
  ktm_tape tape = {0};
  bool done = symbols && recursion;
  if (done) {
    list_partial_amplitudes(d, recursion, symbols);
    head->partial_cell = ktm_recursion_algebra(recursion)->inputs;
    done = ktm_compile_tape(ktm_recursion_algebra(recursion), symbols, outputs, &tape);
  }
  free(symbols);
  ktm_recursion_free(recursion);
  if (done) head->tape = add_array(d, tape.words.data, tape.words.size);
  ktm_buffer_free(&tape.words);

  head->operations = tape.operations + other_operations(d);
  head->coupling_cell = tape.cells;
  head->state_cell = head->coupling_cell + 8 * head->pairs;
  head->total_cell = head->state_cell + KTM_STATE_CELLS_PER_PARTON * head->partons;
  size_t totals = head->pairs > 1 || head->massive ? 4 * (size_t)d->rows * head->flows : 0;
  head->scratch_reals = 2 * (head->total_cell + (d->chains_only ? 0 : totals));
  return done;
}

static bool fill(draft *d, const ktm_buffer *flows) {
  d->flows = (const ktm_flow *)flows->data;
  d->head.flows = (int32_t)(flows->size / sizeof *d->flows);
  for (int i = 0; i <= d->head.partons; i++) {
    d->head.gauge_axis[i][0] = cos(2 * KTM_PI * i / (d->head.partons + 1));
    d->head.gauge_axis[i][1] = sin(2 * KTM_PI * i / (d->head.partons + 1));
  }
  add_array(d, &d->head, sizeof d->head);
  add_colour(d);
  add_helicities(d);
  add_pairings(d);
  if (!add_tape(d) || d->bytes.failed) return false;
  d->head.bytes = d->bytes.size;
  memcpy(d->bytes.data, &d->head, sizeof d->head);
  return true;
}

static void keep_chain_flows(ktm_parton_content content, ktm_buffer *flows) {
  ktm_flow *const all = (ktm_flow *)flows->data, *kept = all;
  for (size_t i = 0; i < flows->size / sizeof *all; i++)
    if (ktm_flow_pattern(content, all[i]) >= 0) *kept++ = all[i];
  flows->size = (size_t)(kept - all) * sizeof *all;
}

static ktm_status plan_alloc(int partons, int pairs, bool massive, bool chains_only,
                             ktm_amplitude_plan **plan, ktm_error *error) {
  *plan = NULL;
  if (partons > KTM_MAX_PARTONS || pairs < 1 || pairs > partons / 2)
    return ktm_fail(error, KTM_BAD_INPUT,
                    "there is no amplitude for %d partons with %d quark pairs", partons, pairs);
  draft d = {.head = {.partons = partons, .pairs = pairs, .massive = massive},
             .content = {partons, pairs},
             .chains_only = chains_only};
  ktm_buffer flows = {0};
  ktm_list_flows(d.content, &flows);
  if (chains_only) keep_chain_flows(d.content, &flows);
  bool done = !flows.failed && fill(&d, &flows);
  ktm_buffer_free(&flows);
  if (!done) {
    ktm_buffer_free(&d.bytes);
    return ktm_out_of_memory(error);
  }
  *plan = (ktm_amplitude_plan *)d.bytes.data;
  return KTM_OK;
}

ktm_status ktm_amplitude_plan_alloc(int partons, int pairs, bool massive, ktm_amplitude_plan **plan,
                                    ktm_error *error) {
  return plan_alloc(partons, pairs, massive, false, plan, error);
}

ktm_status ktm_chain_plan_alloc(int partons, int pairs, bool massive, ktm_amplitude_plan **plan,
                                ktm_error *error) {
  return plan_alloc(partons, pairs, massive, true, plan, error);
}
